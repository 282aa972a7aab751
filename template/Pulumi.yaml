name: ${PROJECT}
description: ${DESCRIPTION}
runtime:
  name: nodejs
  options:
    packagemanager: npm
template:
  description: Sites, DNS and game servers on small hosts, with pulumi-hostkit
  quickstart: Open index.ts. It lists the settings that each part needs.
