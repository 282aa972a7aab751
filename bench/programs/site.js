const { baota } = require("pulumi-hostkit");

new baota.Deployment("site", { site: process.env.BENCH_SITE, source: process.env.BENCH_SOURCE });
