const { pebblehost } = require("pulumi-hostkit");

new pebblehost.Folder("plugins", { server: "1a2b3c4d", source: process.env.BENCH_SOURCE, path: "plugins" });
