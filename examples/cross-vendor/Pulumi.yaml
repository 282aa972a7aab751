name: hostkit-cross-vendor
description: One domain at LunaNode for a site on a Baota panel and a game server at PebbleHost.
runtime: nodejs
