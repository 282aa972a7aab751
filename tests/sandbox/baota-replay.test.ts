import fs from "node:fs";
import { join } from "node:path";
import { Driver } from "./baota/driver";
import { differences } from "./baota/replay-comparison";
import { comparable, observe } from "./baota/replay-facts";
import { pair, preparations, requestDetails, scenarios, siteId } from "./baota/replay-steps";

const recording = JSON.parse(fs.readFileSync(join(__dirname, "../fixtures/baota-observed.json"), "utf8"));
type Case = (typeof recording.cases)[number];

const COMMAND_CASES = ["ExecShell", "GetExecShellMsg"];
/** The recorded requests carry Baota's row ids. */
const SITES_BY_RECORDED_ID = { 1: "a.example.com", 5: "m.example.com", 6: "d.example.com", 11: "z.example.com" };
const PEM = { "<PEM private key>": pair.key, "<PEM certificate>": pair.cert };

function expand(value: unknown, values: Record<string, unknown>) {
  return JSON.parse(JSON.stringify(value), (_, item) =>
    typeof item === "string" && item in values ? values[item] : item,
  );
}

function recordedFor(recorded: Case, column: string) {
  const own = recorded[column] === "same" ? recorded.baota : recorded[column];
  const standIns = {
    ...PEM,
    $page404: recording.page404[column],
    '<as in "system total">': recording.cases[0][column].body,
  };
  const defaults = recorded.url && { http: 200, type: "application/json" };
  return { ...defaults, ...expand(own, standIns), via: undefined };
}

async function replay(driver: Driver, recorded: Case, column: string) {
  const details = requestDetails[recorded.case]?.(driver.state.apiKey);
  const params = { ...expand(recorded.params ?? {}, PEM), ...details?.params };
  const idField = params.table === "backup" ? "search" : "id";
  const siteById = /^\/(site|data)/.test(recorded.url) ? SITES_BY_RECORDED_ID[params[idField]] : undefined;
  if (siteById) params[idField] = siteId(driver, siteById) ?? params[idField];

  async function send() {
    const size = /^<(\d+) bytes>$/.exec(recorded.blob)?.[1];
    const sent = { ...recorded, blob: size ? Buffer.alloc(Number(size)) : recorded.blob, ...details };
    const { http, type, text } = await driver.send(
      recorded.url.replace("<1024 chars>", "x".repeat(1024)),
      params,
      sent,
    );
    return { http, type, body: type === "application/json" || text.startsWith("{") ? JSON.parse(text) : text };
  }
  const actual = await (scenarios[recorded.case] ?? send)(driver);

  const { after = {}, ...reply } = recordedFor(recorded, column);
  const found = Object.keys({ ...reply, ...actual }).flatMap((key) =>
    differences(reply[key], actual[key], `${recorded.case}: ${key}`),
  );
  const context = { driver, params, site: siteById ?? params.sitename ?? params.siteName ?? "m.example.com" };
  for (const [fact, value] of Object.entries(after)) {
    found.push(
      ...differences(comparable(fact, value), await observe(fact, context), `${recorded.case}: after, ${fact}`),
    );
  }
  return found;
}

test.each([
  ["bt", "baota"],
  ["aa", "aapanel"],
] as const)("the %s dialect answers as the recorded panel did", async (panel, column) => {
  const driver = await Driver.start({ panel });
  const skipped = (await driver.panel.canRunCommands()) ? [] : COMMAND_CASES;
  const mismatches: string[][] = [];
  let replayed = 0;
  try {
    for (const recorded of recording.cases) {
      await preparations[recorded.case]?.(driver);
      if (!recorded[column] || skipped.includes(recorded.case)) continue;
      const found = await replay(driver, recorded, column);
      replayed += 1;
      if (found.length > 0) mismatches.push(found);
    }
  } finally {
    await driver.panel.close();
  }
  const total = recording.cases.filter((recorded: Case) => recorded[column]).length;
  const summary = `${column}: ${replayed - mismatches.length} of ${total} recorded cases match`;
  const leftOut = skipped.map((name) => `${name}: skipped, as commands cannot be confined here`);
  process.stdout.write(`${[summary, ...leftOut, ...mismatches.flat()].join("\n  ")}\n`);
  expect(driver.panel.endpoint.crashes).toEqual([]);
  expect(mismatches).toEqual([]);
  expect(replayed).toBe(total - skipped.length);
});
