// The commands on the stand-in engine's state. operate.engine.test.ts has them on the real one.
import fc from "fast-check";
import { LogReader } from "../../cli/operate/log-reader";
import { runPulumi } from "../../provider/pulumi-cli";
import { workerNotes } from "../../resources/baota/deployment/preview";
import { hostkit as command } from "../support/command";
import { deployingForEachTest, version } from "../support/deploying";
import { secret, succeeded } from "../support/program";
import { stepsOf, vm } from "../support/steps";
import { worldForEachTest } from "../support/world";

jest.mock("../../provider/pulumi-cli");

function hostkit({ engine, sandbox }, ...argv: string[]) {
  jest.mocked(runPulumi).mockImplementation(async ([name]) => ({
    exit: 0,
    stdout: name === "config" ? "{}" : await engine.exported(true),
    stderr: "",
  }));
  return command(sandbox.env, ...argv);
}

describe("game servers and VMs", () => {
  const world = worldForEachTest();
  const file = stepsOf("pebblehost:File", { server: "1a2b3c4d" });

  test("each has one line, a log and a console", async () => {
    const log = file("log", { path: "logs/latest.log", content: "one\n\u001b]0;title\u0007two\nthree" });
    const player = stepsOf("pebblehost/multicraft:Command")("old", {
      server: world.sandbox.multicraft.server.id,
      name: "hi",
      chat: "hi",
      run: "say hi",
    });
    succeeded(
      await world.engine.up([
        vm("web"),
        vm("off", { state: "stopped" }),
        log,
        file("motd", { path: "a", content: "a" }),
        player,
      ]),
    );
    const { code, stdout } = await hostkit(world, "status", "--json");
    expect(JSON.parse(stdout).resources.map(({ name, live, well }) => [name, live, well])).toEqual([
      ["web", "running", true],
      ["off", "stopped", true],
      ["1a2b3c4d", "running", true],
      [String(player.args.server), "online", true],
    ]);
    expect([code, await hostkit(world, "logs", "motd", "-n", "2")]).toEqual([
      0,
      { code: 0, stdout: "two\nthree\n", stderr: "" },
    ]);

    expect(await hostkit(world, "run", "1a2b3c4d", "--yes", "--", "say", "a\nstop")).toMatchObject({ code: 1 });
    expect(await hostkit(world, "run", "1a2b3c4d", "--yes", "--", "say", "hi")).toMatchObject({ code: 0 });
    expect(world.sandbox.pebblehost.server.received.map(({ payload }) => payload)).toEqual(["say hi"]);
    expect(await hostkit(world, "run", "old", "--yes", "--", "say", "hi")).toMatchObject({ code: 0 });
    expect((await hostkit(world, "logs", "old")).stdout).toContain("hi");
  });
});

describe("a hold, on a panel without commands", () => {
  const { world, deploy, page, output } = deployingForEachTest({ dialects: { baota: { commands: false } } });
  const up = async (number, key) => succeeded(await deploy(version(number), { files: { "key.txt": secret(key) } }));

  test("goes further back each time, takes a new setting, and ends with resume", async () => {
    for (const number of [1, 2, 3]) await up(number, `key-${number}`);
    for (const expected of ["Shop 2", "Shop 1"]) {
      expect(await hostkit(world, "rollback", "app", "--yes")).toMatchObject({ code: 0 });
      expect([await page(), await page("/key.txt")]).toEqual([expected, "key-3"]);
    }
    expect((await up(3, "key-4")).output).toContain("is held on the release");
    succeeded(await world.engine.refresh());
    expect([await page(), await page("/key.txt"), output("status")]).toEqual(["Shop 1", "key-4", "deployed"]);

    expect((await hostkit(world, "resume", "app", "--yes")).stderr).toContain("run `pulumi up --refresh`");
    succeeded(await world.engine.refresh());
    await up(3, "key-4");
    expect(await page()).toBe("Shop 3");
  });
});

test("a followed log gives each line once, however it grows and is rotated", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(3), fc.boolean(), fc.nat(3))), async (rounds) => {
      const texts = { log: "first\n", older: "" };
      const fileOf = (name) => ({
        size: async () => texts[name].length,
        read: async (start, end) => Buffer.from(texts[name].slice(start, end)),
      });
      const reader = new LogReader({ process: "", id: "", ...fileOf("log"), older: fileOf("older") });
      const [written, read] = [["first"], await reader.last(5)];
      const write = (count) => {
        for (; count > 0; count--) texts.log += `${written[written.push(`line ${written.length}`) - 1]}\n`;
      };
      for (const [before, rotates, after] of rounds) {
        write(before);
        if (rotates && texts.log) Object.assign(texts, { older: texts.log, log: "" });
        write(after);
        read.push(...(await reader.added()));
      }
      expect(read).toEqual(written);
    }),
    { seed: 20261225 },
  ));

test("a preview says which workers restart", () => {
  const of = (workers) => ({
    schedules: {},
    workers: Object.fromEntries(
      Object.entries(workers).map(([name, command]) => [name, { command, count: 1 }]),
    ) as never,
  });
  const [before, after] = [of({ mail: "a", queue: "b", old: "c" }), of({ mail: "a", queue: "B", fresh: "d" })];
  const [starts, stops] = ["Workers start: `fresh`", "**Workers stop**: `old`"];
  expect(workerNotes(before, after, { isSwitch: false })).toEqual([starts, stops, "**Workers restart**: `queue`"]);
  expect(workerNotes(before, after, { isSwitch: true })).toEqual([
    starts,
    "**Workers restart**: `mail`, `queue`",
    stops,
  ]);
});
