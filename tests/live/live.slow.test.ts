import { execFile } from "node:child_process";
import { join } from "node:path";
import { checkout, realWorldForEachTest } from "../support/real-engine";
import { actions } from "../support/steps";

const world = realWorldForEachTest();

const live = (...args) =>
  new Promise<{ code: unknown; output: string }>((resolve) => {
    const command = ["-r", "ts-node/register", join(checkout, "tests/live/index.ts"), ...args];
    execFile(
      process.execPath,
      command,
      { cwd: checkout, env: { PATH: process.env.PATH, ...world.sandbox.env } },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });

test("the live run asks first", async () => {
  expect(await live("lunanode")).toMatchObject({
    code: 1,
    output: expect.stringMatching(/lunanode.Vm [^]*Pass --yes/),
  });
  expect(actions(world.sandbox.lunanode)).toEqual([]);
});

test("it prefixes every name, touches nothing else, and cleans up after a failure", async () => {
  const { lunanode } = world.sandbox;
  lunanode.act("dns2/zone-add", { name: "example.org", ttl: 600 });
  let made: string[];
  lunanode.endpoint.inject({
    kind: "html503",
    action: "vm/resize",
    times: 99,
    onStrike: () => (made = lunanode.leftovers()),
  });
  const { code, output } = await live("lunanode", "--yes");
  expect([code, output]).toEqual([1, expect.stringContaining("The run failed, and nothing is left.")]);
  // Addresses and alerts have no name, and an alias lies in a prefixed domain.
  expect(made.filter((name) => !/^(floatingIps|alerts|aliases) |hk[0-9a-f]{4}/.test(name))).toEqual([
    "zones example.org",
  ]);
  expect(lunanode.leftovers()).toEqual(["zones example.org"]);
});
