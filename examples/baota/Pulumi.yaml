name: hostkit-baota
description: A PHP site with its database, deployment, FTP user, cron job and redirect.
runtime: nodejs
