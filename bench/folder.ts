import { randomBytes } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startSandbox } from "../sandbox";
import { inScratch, peakMegabytes, printTable, Samples, seconds, UP, withStack } from "./measure";

const [FILES, BYTES] = [300, 500e6];
/** Five jars take half of the bytes, as in a pack of mods. */
const sizeOf = (index: number): number => Math.round(index < 5 ? BYTES / 10 : BYTES / 2 / (FILES - 5));

async function round(samples: Samples, source: string): Promise<void> {
  const sandbox = await startSandbox({ latencyMs: 50, dialects: { pebblehost: { panel: "pterodactyl" } } });
  const { server, endpoint, node } = sandbox.pebblehost;
  server.spillAboveBytes = 65_536;
  await withStack("folder", { ...sandbox.env, BENCH_SOURCE: source }, async (stack) => {
    for (const work of ["all", "one"]) {
      endpoint.calls.length = node.calls.length = 0;
      samples.add(work, await seconds(async () => samples.add(`${work} peak`, await peakMegabytes(stack, UP))));
      samples.add(`${work} calls`, endpoint.calls.length + node.calls.length);
      writeFileSync(join(source, "plugin-7.jar"), randomBytes(sizeOf(7)));
    }
  }).finally(() => sandbox.close());
}

export function benchmarkFolder(runs: number): Promise<void> {
  return inScratch(async (source) => {
    for (let index = 0; index < FILES; index++) {
      const folder = join(source, index < 200 ? "" : `Plugin${index % 10}`);
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `plugin-${index}.jar`), randomBytes(sizeOf(index)));
    }
    const samples = new Samples();
    for (let run = 1; run <= runs; run++) await round(samples, source);
    const rows = Object.entries({ all: "The first upload", one: "One changed jar" }).map(([work, label]) => [
      label,
      samples.show(work),
      samples.show(`${work} calls`, "calls", 0),
      samples.show(`${work} peak`, "MB", 0),
    ]);
    printTable(
      "A Folder of 300 files and 500 MB, at 50 ms",
      ["Work", "Whole `pulumi up`", "Calls", "Peak memory"],
      rows,
    );
  });
}
