name: hostkit-hostdime
description: Reverse DNS for the main addresses of a HostDime dedicated server and a VPS.
runtime: nodejs
