// Preloaded into every Node process of a run. The provider's keeps its peak resident size in a file.
if (/resource-pulumi-nodejs|dynamic-provider/.test(process.argv[1])) {
  const save = () =>
    require("node:fs").writeFileSync(process.env.BENCH_PEAK_FILE, String(process.resourceUsage().maxRSS));
  setInterval(save, 100).unref();
}
