// `npm run bench`. docs/performance.md has the method and the figures.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { benchmarkDeployments, benchmarkOneFile, benchmarkScale } from "./deploy";
import { benchmarkDns } from "./dns";
import { benchmarkFolder } from "./folder";
import { benchmarkZoneFile } from "./zone";

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      runs: { type: "string", default: "3" },
      only: { type: "string", default: "dns,zone,deploy,release,scale,folder" },
      records: { type: "string", default: "1,50,500" },
    },
  });
  const [runs, sizes] = [Number(values.runs), values.records.split(",").map(Number)];
  const parts = new Map([
    ["dns", () => benchmarkDns(runs, sizes)],
    ["zone", () => benchmarkZoneFile(runs)],
    ["deploy", () => benchmarkDeployments(runs)],
    ["release", () => benchmarkOneFile(runs)],
    ["folder", () => benchmarkFolder(runs)],
    ["scale", () => benchmarkScale(runs)],
  ]);
  const chosen = values.only.split(",");
  if (
    ![runs, ...sizes].every((count) => Number.isInteger(count) && count > 0) ||
    !chosen.every((name) => parts.has(name))
  ) {
    throw new Error(
      "Usage: npm run bench -- [--runs 3] [--only dns,zone,deploy,release,scale,folder] [--records 1,50,500]",
    );
  }
  console.log(
    `${cpus().length} cores (${cpus()[0]?.model}), Node ${process.versions.node}. Median of ${runs}, with the least and the most.`,
  );
  for (const name of chosen) await parts.get(name)?.();
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
