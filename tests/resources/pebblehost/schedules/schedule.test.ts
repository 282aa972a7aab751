import fc from "fast-check";
import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { schedules } from "../rows";
import { expectSettled, HOUR, panel } from "../steps";

const world = worldForEachTest();
const up = (args = {}) => world.engine.up([panel.schedule("nightly", args)]);
const says = (...words) => words.map((word) => ({ command: `say ${word}` }));

test.each([false, true])("it runs as declared, and having run is no drift (run fields: %p)", async (runFields) => {
  const { pebblehost, clock } = world.sandbox;
  pebblehost.dialect.runFields = runFields;
  const args = { tasks: [...says("soon"), { power: "Restart", delaySeconds: 60 }] };
  succeeded(await up(args));
  clock.advance(24 * HOUR);
  await expectSettled(world, [panel.schedule("nightly", args)]);
  expect(pebblehost.server.runs).toHaveLength(1);
  const [{ at, tasks }] = pebblehost.server.runs;
  expect(new Date(at).toISOString()).toContain("T04:00:00");
  expect(tasks.map((task) => [task.payload, task.at - at])).toEqual([
    ["say soon", 0],
    ["restart", 60_000],
  ]);
});

test("any list of tasks becomes any other in place, up to the panel's limit", async () => {
  succeeded(await up());
  const [{ id }] = schedules(world.sandbox);
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray([..."abcdefghijkl"], { minLength: 1, maxLength: 10 }), async (words) => {
      succeeded(await up({ tasks: says(...words) }));
      const tasks = words.map((word) => `command say ${word} +0`);
      expect(schedules(world.sandbox)).toMatchObject([{ id, isActive: true, tasks }]);
    }),
    { seed: 1, numRuns: 8, examples: [[[..."abcdefghij"]], [[..."lkjihgfedc"]]] },
  );
});

test("tasks with gaps in their numbers keep their order, and only what differs is written", async () => {
  const { pebblehost } = world.sandbox;
  succeeded(await up({ tasks: says("a", "b") }));
  const [held] = pebblehost.server.schedules.values();
  held.tasks.reverse()[0].sequenceId = 7;
  pebblehost.endpoint.calls.length = 0;
  succeeded(await up({ tasks: says("a", "b", "c") }));
  expect(schedules(world.sandbox)[0].tasks).toEqual(["command say a +0", "command say b +0", "command say c +0"]);
  expect(actions(pebblehost, { writes: true }).filter((action) => action.includes("tasks"))).toHaveLength(1);
});

test("an eleventh task is warned of, and the failed update leaves the old schedule running", async () => {
  succeeded(await up());
  const { output } = await up({ cron: "@weekly", tasks: says(..."abcdefghijk") });
  expect(output).toMatch(/warning: tasks has 11 items[^]*more than 10 tasks[^]*as it was before/);
  expect(schedules(world.sandbox)).toMatchObject([{ isActive: true, cron: "0 4 * * *", tasks: ["power restart +0"] }]);
  succeeded(await up({ tasks: says("a") }));
  expect(schedules(world.sandbox)).toMatchObject([{ isActive: true, tasks: ["command say a +0"] }]);
});

test("a backup task settles on Pterodactyl, and PebbleHost's refusal is explained", async () => {
  const tasks = [{ backup: true }, { backup: { ignore: [" logs ", "", "*.tmp"] } }, { backup: { ignore: [] } }];
  expect((await up({ tasks })).error).toMatch(/takes no backup task[^]*stays disabled/);
  world.sandbox.pebblehost.dialect.panel = "pterodactyl";
  succeeded(await up({ tasks }));
  expect(schedules(world.sandbox)[0].tasks).toEqual(["backup  +0", "backup logs\n*.tmp +0", "backup  +0"]);
  await expectSettled(world, [panel.schedule("nightly", { tasks })]);
});

test.each([
  ["backup", /warning: this removes task 2, its backup/],
  ["delete_files", /warning: this removes task 2 \(delete_files\), which cannot be declared/],
])("a %s task from the panel is not removed in silence, with or without a refresh", async (action, warning) => {
  succeeded(await up());
  for (const refreshing of [true, false]) {
    const [{ tasks }] = world.sandbox.pebblehost.server.schedules.values();
    tasks.push({ ...tasks[0], id: 9000, sequenceId: 2, action, payload: "" } as never);
    if (refreshing) succeeded(await world.engine.refresh());
    expect((await up({ enabled: refreshing })).output.match(new RegExp(warning, "g"))).toHaveLength(1);
  }
});

test("onlyWhenOnline survives other edits, and a panel that ignores it gets no active schedule", async () => {
  succeeded(await up({ onlyWhenOnline: true }));
  succeeded(await up({ cron: "@weekly", tasks: says("a") }));
  expect(schedules(world.sandbox)).toMatchObject([{ onlyWhenOnline: true, cron: "0 0 * * 0", isActive: true }]);
  succeeded(await world.engine.destroy());
  world.sandbox.pebblehost.dialect.onlyWhenOnline = "ignored";
  for (const attempt of [1, 2]) {
    expect([attempt, (await up({ onlyWhenOnline: true })).error]).toEqual([attempt, expect.stringMatching(/ignores/)]);
  }
  expect(schedules(world.sandbox)).toMatchObject([{ isActive: false }]);
});

test.each(["withRetryAfter", "withoutRetryAfter"] as const)("a throttle is waited out, %s", async (throttle) => {
  world.sandbox.pebblehost.dialect.createThrottle = throttle;
  const program = [..."abcde"].map((name) => panel.schedule(name));
  const { output } = succeeded(await world.engine.up(program, { parallel: true }));
  expect(output).toMatch(/^\w: rate limit on POST \/servers\/1a2b3c4d\/schedules: waiting \d+ s$/m);
  expect(schedules(world.sandbox).map(({ isActive }) => isActive)).toEqual(Array(5).fill(true));
});

test("all mistakes show in the preview", async () => {
  const tasks = [
    {},
    { command: "a", power: "stop" },
    { power: "reboot" },
    { command: "a", delaySeconds: 901 },
    { delay: 1 },
  ];
  const { error } = await up({ server: 123456, cron: "0 25 * * *", tasks });
  expect(error.split("\n")).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^server must be .* pebblehost.multicraft$/),
      expect.stringMatching(/^cron has "25" as its hour/),
      "tasks[0] must have one of command, power and backup",
      "tasks[1] must have one of command, power and backup",
      'tasks[2].power must be one of "start", "stop", "restart", "kill"',
      "tasks[3].delaySeconds must be at most 900",
      'tasks[4] has no "delay". Did you mean "delaySeconds"?',
    ]),
  );
  expect(world.sandbox.pebblehost.endpoint.calls).toEqual([]);
});

test("other spellings of the server and the times are no change", async () => {
  succeeded(await up({ server: "survival", cron: "0,30 4 * * sun" }));
  const { uuid } = world.sandbox.pebblehost.server;
  for (const server of ["1A2B3C4D", uuid, "https://panel.example.com/server/1a2b3c4d/files"]) {
    expect(await world.engine.preview([panel.schedule("nightly", { server, cron: "*/30 04 * * 7" })])).toEqual([]);
  }
});
