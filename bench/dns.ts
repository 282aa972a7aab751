import { startSandbox } from "../sandbox";
import { printTable, Samples, seconds, withStack } from "./measure";

const COMMANDS = {
  up: ["up", "--yes", "--skip-preview"],
  preview: ["preview"],
  refresh: ["refresh", "--yes", "--skip-preview"],
};

async function round(samples: Samples, contender: string, records: number, latencyMs: number): Promise<void> {
  const sandbox = await startSandbox({ latencyMs });
  const { calls } = sandbox.lunanode.endpoint;
  sandbox.lunanode.act("dns2/zone-add", { name: "example.com", ttl: 3600 });
  await withStack(contender, { ...sandbox.env, BENCH_RECORDS: String(records) }, async (stack) => {
    for (const [command, args] of Object.entries(COMMANDS)) {
      if (command === "preview" && latencyMs > 0) continue;
      calls.length = 0;
      samples.add(`${command} ${records} ${latencyMs} ${contender}`, await seconds(() => stack.must(args)));
      samples.add(`${command} ${records} ${latencyMs} ${contender} calls`, calls.length);
    }
  }).finally(() => sandbox.close());
}

export async function benchmarkDns(runs: number, sizes: number[]): Promise<void> {
  const samples = new Samples();
  const largest = Math.max(...sizes);
  const settings = [...sizes.map((records) => ({ records, latencyMs: 0 })), { records: largest, latencyMs: 50 }];
  for (let run = 1; run <= runs; run++) {
    for (const { records, latencyMs } of settings) {
      console.error(`DNS: run ${run} of ${runs}, ${records} records, ${latencyMs} ms`);
      // The floor makes no call, so latency cannot change it.
      for (const contender of latencyMs > 0 ? ["hostkit", "usual"] : ["floor", "hostkit", "usual"])
        await round(samples, contender, records, latencyMs);
    }
  }
  const rows = settings.flatMap(({ records, latencyMs }) =>
    Object.keys(COMMANDS)
      .filter((command) => command !== "preview" || latencyMs === 0)
      .map((command) => {
        const [floor, ours, usual] = [
          `${command} ${records} 0 floor`,
          `${command} ${records} ${latencyMs} hostkit`,
          `${command} ${records} ${latencyMs} usual`,
        ];
        const work = `\`${command}\`, ${records}${latencyMs > 0 ? `, ${latencyMs} ms` : ""}`;
        const calls = `${samples.median(`${ours} calls`)} / ${samples.median(`${usual} calls`)}`;
        return [
          work,
          samples.show(floor),
          samples.show(ours),
          samples.show(usual),
          samples.ratio(ours, floor),
          samples.ratio(ours, usual),
          calls,
        ];
      }),
  );
  printTable(
    "DNS records on the real engine",
    ["Work", "Floor", "Ours", "Usual way", "Ours / floor", "Ours / usual", "Calls, ours / usual"],
    rows,
  );
}
