name: hostkit-minecraft
description: A nightly restart with warnings, and a database for plugins, on a PebbleHost game server.
runtime: nodejs
