import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Sandbox } from "../sandbox";
import { inScratch, peakMegabytes, printTable, Samples, seconds, UP, withStack } from "./measure";
import {
  deployByRsync,
  deployByScript,
  type Deployed,
  deployOurs,
  filesOf,
  makeSite,
  rollBack,
  SITE,
  withPanel,
} from "./sites";

function withSlowPanel(work: (sandbox: Sandbox) => Promise<unknown>): Promise<unknown> {
  return withPanel((sandbox) => {
    Object.assign(sandbox.baota.endpoint, { latencyMs: 50, uploadBitsPerSecond: 20e6 });
    sandbox.baota.web.latencyMs = 50;
    return work(sandbox);
  });
}

async function deploymentRound(samples: Samples, source: string, scratch: string): Promise<void> {
  const edit = (): void => writeFileSync(join(source, "index.html"), `<h1>Bench ${performance.now()}</h1>`);
  const measure = async ({ baota: { endpoint } }: Sandbox, name: string, work: () => unknown): Promise<void> => {
    endpoint.calls.length = 0;
    samples.add(name, await seconds(work));
    samples.add(
      `${name} bytes`,
      endpoint.calls.reduce((sum, { bytes }) => sum + bytes, 0),
    );
    samples.add(`${name} calls`, endpoint.calls.length);
  };

  await withSlowPanel(async (sandbox) => {
    await measure(sandbox, "first script", () => deployByScript(sandbox, source, scratch));
    edit();
    await measure(sandbox, "change script", () => deployByScript(sandbox, source, scratch));
  });
  await withSlowPanel(async (sandbox) => {
    let deployed: Deployed | undefined;
    await measure(sandbox, "first ours", async () => (deployed = await deployOurs(sandbox, source)));
    edit();
    await measure(sandbox, "change ours", async () => (deployed = await deployOurs(sandbox, source, deployed)));
    await measure(sandbox, "preview ours", () => deployOurs(sandbox, source, deployed, true));
    const files = filesOf(source);
    await measure(sandbox, "preview script", () => execFileSync("sha256sum", files, { cwd: source }));
  });
  await withSlowPanel((sandbox) =>
    withStack("site", { ...sandbox.env, BENCH_SITE: SITE, BENCH_SOURCE: source }, async (stack) => {
      await measure(sandbox, "first engine", () => stack.must(UP));
      edit();
      await measure(sandbox, "change engine", () => stack.must(UP));
      await measure(sandbox, "preview engine", () => stack.must(["preview"]));
    }),
  );
}

export function benchmarkDeployments(runs: number): Promise<void> {
  return inScratch(async (scratch) => {
    const source = makeSite(join(scratch, "site"), 2000, 50e6);
    const samples = new Samples();
    for (let run = 1; run <= runs; run++) {
      console.error(`Deployments: run ${run} of ${runs}`);
      await deploymentRound(samples, source, scratch);
    }
    const works = {
      first: "First deployment",
      change: "One small file changed",
      preview: "Preview, unchanged (against `sha256sum`)",
    };
    const rows = Object.entries(works).map(([work, label]) => [
      label,
      samples.show(`${work} script`),
      samples.show(`${work} ours`),
      samples.ratio(`${work} ours`, `${work} script`),
      `${((100 * samples.median(`${work} ours bytes`)) / samples.median("first script bytes")).toFixed(2)}%`,
      samples.median(`${work} ours calls`),
      samples.show(`${work} engine`),
    ]);
    const head = [
      "Work",
      "Script",
      "Ours",
      "Ours / script",
      "Bytes sent",
      "Calls",
      "Ours, as a whole `pulumi` command",
    ];
    printTable("A site of 50 MB and 2,000 files, at 20 Mbit/s and 50 ms", head, rows);
  });
}

/** With as many releases kept as there can be, so that each one also prunes. */
export async function benchmarkOneFile(runs: number): Promise<void> {
  const rows = [];
  for (const files of [100, 10_000, 50_000]) {
    const row = await inScratch((scratch) =>
      withPanel(async (sandbox) => {
        const source = makeSite(join(scratch, "site"), files, files * 4300, 10);
        const { endpoint, web } = sandbox.baota;
        const samples = new Samples();
        let deployed: Deployed | undefined;
        for (let run = -4; run <= runs; run++) {
          writeFileSync(join(source, "index.html"), `<h1>Bench ${run}</h1>`);
          endpoint.latencyMs = web.latencyMs = run > 0 ? 50 : 0;
          endpoint.calls.length = 0;
          const took = await seconds(async () => (deployed = await deployOurs(sandbox, source, deployed)));
          const limit = await seconds(() => deployByRsync(source, join(scratch, "rsync"), run));
          if (run <= 0) continue;
          samples.add("rsync", limit);
          samples.add("time", took);
          samples.add("calls", endpoint.calls.length);
        }
        for (const release of (deployed?.outs.releases as string[]).slice(1, runs + 1))
          samples.add("rollback", await seconds(() => deployed && rollBack(sandbox, deployed, release)));
        const size = `${files.toLocaleString("en")} files in ${(files / 10).toLocaleString("en")} folders`;
        return [
          size,
          samples.show("time"),
          samples.show("calls", "calls", 0),
          samples.show("rsync"),
          samples.show("rollback"),
        ];
      }),
    );
    rows.push(row);
  }
  printTable(
    "One changed file, with a health check, at 50 ms",
    ["Site", "Time", "Panel calls", "`rsync --link-dest`", "A rollback"],
    rows,
  );
}

function peakOf(source: string): Promise<number> {
  const env = { BENCH_SITE: SITE, BENCH_SOURCE: source };
  return withPanel((sandbox) => withStack("site", { ...sandbox.env, ...env }, (stack) => peakMegabytes(stack, UP)));
}

export async function benchmarkScale(runs: number): Promise<void> {
  const rows = [];
  for (const [label, files, bytes] of [
    ["1 GB in 2,000 files", 2000, 1e9],
    ["50,000 files of 100 MB in all", 50_000, 1e8],
  ] as const) {
    const row = await inScratch(async (scratch) => {
      const sites = {
        tenth: makeSite(join(scratch, "tenth"), files / 10, bytes / 10),
        whole: makeSite(join(scratch, "whole"), files, bytes),
      };
      const samples = new Samples();
      for (let run = 1; run <= runs; run++) {
        console.error(`Scale: run ${run} of ${runs}, ${label}`);
        for (const [size, source] of Object.entries(sites)) {
          samples.add(size, await withPanel((sandbox) => seconds(() => deployOurs(sandbox, source))));
        }
        samples.add("peak", await peakOf(sites.whole));
      }
      return [
        label,
        samples.show("tenth"),
        samples.show("whole"),
        samples.ratio("whole", "tenth"),
        samples.show("peak", "MB", 0),
      ];
    });
    rows.push(row);
  }
  printTable(
    "First deployment of a large site, on loopback",
    ["Site", "A tenth of it", "All of it", "Ratio", "Peak of the provider process"],
    rows,
  );
}
