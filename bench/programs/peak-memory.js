// Preloaded into every Node process of a run. The provider's keeps its peak resident size in a file.
const { renameSync, writeFileSync } = require("node:fs");

if (/resource-pulumi-nodejs|dynamic-provider/.test(process.argv[1])) {
  const file = process.env.BENCH_PEAK_FILE;
  setInterval(() => {
    // The engine may kill it at any moment.
    writeFileSync(`${file}.new`, String(process.resourceUsage().maxRSS));
    renameSync(`${file}.new`, file);
  }, 50).unref();
}
