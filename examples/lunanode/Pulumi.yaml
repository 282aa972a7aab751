name: hostkit-lunanode
description: A web server with its key, firewall, reserved address, disk, DNS and uptime check.
runtime: nodejs
