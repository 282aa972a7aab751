name: hostkit-panelica
description: A customer on a Panelica panel, with a plan, a site, DNS, mail, a database, FTP and a cron job.
runtime: nodejs
