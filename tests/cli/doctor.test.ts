import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { declarationsOf } from "../../resources/registry";
import { tables } from "../resources/rows";
import { hostkit } from "../support/command";
import { succeeded } from "../support/program";
import { actions, record, zone } from "../support/steps";
import { worldForEachTest } from "../support/world";

const world = worldForEachTest();
const doctor = (overrides, ...args) => hostkit({ ...world.sandbox.env, ...overrides }, "doctor", ...args);
const findings = async (overrides, vendor) =>
  JSON.parse((await doctor(overrides, vendor, "--json")).stdout).apis[0].findings;

test("every API is checked, nothing is written, and no setting is shown", async () => {
  const { code, stdout } = await doctor({});
  expect([code, stdout.match(/FAILED.*/g)]).toEqual([0, null]);
  expect(stdout).toContain("apiKey from environment LUNANODE_API_KEY");
  for (const { type } of declarationsOf()) expect(stdout).toContain(type.replace(/[/:]/g, "."));
  for (const value of Object.values(world.sandbox.env)) expect(stdout).not.toContain(value);
  expect(tables.flatMap(({ simulator }) => actions(world.sandbox[simulator], { writes: true }))).toEqual([]);
});

test("a wrong key costs one attempt, and comes with the clock that may be its cause", async () => {
  const found = await findings({ LUNANODE_API_KEY: "x".repeat(128) }, "lunanode");
  expect(found.map(({ check, result }) => `${check} ${result}`).slice(0, 4)).toEqual([
    "settings ok",
    "connection ok",
    "tls ok",
    "credentials failed",
  ]);
  expect([found.at(-1).check, world.sandbox.lunanode.endpoint.calls.length]).toEqual(["clock", 1]);
});

test("a clock that is off fails where signatures hold the time", async () => {
  await world.pass(120_000);
  expect(await findings({}, "lunanode")).toContainEqual({
    check: "clock",
    result: "failed",
    detail: expect.stringMatching(/12\d s ahead of the server/),
  });
  expect(await findings({}, "baota")).toContainEqual(expect.objectContaining({ check: "clock", result: "warning" }));
});

test("a reply that does not fit is shown by its shape, without values", async () => {
  succeeded(await world.engine.up([zone("zone"), record("www")]));
  for (const held of world.sandbox.lunanode.state.records.values()) Object.assign(held, { ttl: "forever-and-private" });
  const { code, stdout } = await doctor({}, "lunanode");
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/FAILED +lunanode.DnsRecord[^]*\{records: \{<key>: \{id: string, .*ttl: string/),
  ]);
  expect(stdout).not.toMatch(/forever-and-private|203\.0\.113|example\.com/);
});

test("what is missing or out of reach has its remedy", async () => {
  expect(await hostkit({}, "doctor")).toMatchObject({ code: 1, stderr: expect.stringContaining("--stack") });
  expect(await hostkit({}, "doctor", "aaPanel")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("or set BAOTA_API_KEY"),
  });
  expect(await hostkit({}, "doctor", "lunanod")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "lunanode"'),
  });
  await world.sandbox.baota.endpoint.close();
  expect((await findings({}, "baota")).at(-1)).toMatchObject({
    check: "connection",
    detail: expect.stringContaining("ECONNREFUSED"),
  });
});

test("a reader that stops early, as `head` does, causes no crash", async () => {
  const bin = join(__dirname, "../../bin/pulumi-hostkit.js");
  const child = spawn(process.execPath, [bin, "doctor", "lunanode"], { env: world.sandbox.env });
  child.stdout.destroy();
  const [[code], stderr] = await Promise.all([once(child, "close"), text(child.stderr)]);
  expect([code, stderr]).toEqual([0, ""]);
});
