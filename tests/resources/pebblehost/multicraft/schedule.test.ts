import { lengthOfTime, momentAt, secondsIn, unixSecondsOf } from "../../../../provider/text/times";
import { dialectChoices } from "../../../../sandbox";
import { ref, succeeded } from "../../../support/program";
import { worldForEachTest } from "../../../support/world";
import { expectSettled, HOUR, legacy } from "../steps";

const world = worldForEachTest();
const program = (args) => [legacy.schedule("backup", args)];
const up = (args) => world.engine.up(program(args));
const held = () => [...world.sandbox.multicraft.state.schedules.values()][0];
const inHours = (hours) => new Date(Date.now() + hours * HOUR).toISOString();

async function runsAfter(hours) {
  const { multicraft } = world.sandbox;
  await world.pass(hours * HOUR);
  multicraft.settle();
  return multicraft.state.runs.length;
}

describe.each(dialectChoices.multicraft.timeAfterRun)("when a run leaves the time as %s", (timeAfterRun) => {
  beforeEach(() => void (world.sandbox.multicraft.dialect.timeAfterRun = timeAfterRun));

  test.each([undefined, -5, 1])("runs are no drift, and no edit fires it (start in %p hours)", async (hours) => {
    const args = { every: "6h", startAt: hours && inHours(hours) };
    succeeded(await up(args));
    expect(await runsAfter(0.1)).toBe(0);
    expect(await runsAfter(12.1)).toBe(2);
    const before = (await world.engine.entries())[0].outputs;
    await expectSettled(world, program(args));
    expect((await world.engine.entries())[0].outputs).toEqual(before);
    for (const edit of [{ name: "Renamed", args: "x" }, { enabled: false }, {}, { every: "7h" }]) {
      succeeded(await up({ ...args, ...edit }));
      expect(await runsAfter(0)).toBe(2);
    }
    expect(await runsAfter(7.1)).toBe(3);
  });
});

test.each([undefined, 1])("a single run happens once, whatever is edited later (start in %p hours)", async (hours) => {
  const args = { startAt: hours && inHours(hours) };
  succeeded(await up(args));
  expect(await runsAfter(2)).toBe(1);
  for (const edit of [{}, { args: "x" }, { enabled: false, args: "y" }, { enabled: true }]) {
    succeeded(await up({ ...args, ...edit }));
    await expectSettled(world, program({ ...args, ...edit }));
  }
  expect(await runsAfter(2)).toBe(1);
  succeeded(await up({ startAt: inHours(1) }));
  expect(await runsAfter(2)).toBe(2);
});

test("a single run in the past is refused, and not fired", async () => {
  expect((await up({ startAt: "2020-01-01T00:00Z" })).error).toMatch(/2020-01-01T00:00:00Z, which has passed/);
  expect(held()).toBeUndefined();
});

test("a new start is applied after runs, and also when it is a whole interval earlier", async () => {
  succeeded(await up({ every: "1d", startAt: "2020-01-01 04:00 UTC" }));
  await runsAfter(24);
  for (const hour of [5, 4]) {
    succeeded(await up({ every: "1d", startAt: `2020-01-01 ${hour}:00 UTC` }));
    expect(held().scheduled_ts % 86_400).toBe(hour * 3600);
  }
  for (const day of [2, 1]) {
    succeeded(await up({ every: "1d", startAt: `2037-01-0${day} 04:00 UTC` }));
    expect(momentAt(held().scheduled_ts)).toBe(`2037-01-0${day}T04:00:00Z`);
  }
});

test("removing every leaves one last run", async () => {
  succeeded(await up({ every: "1h" }));
  succeeded(await up({}));
  expect(await runsAfter(5)).toBe(1);
  await expectSettled(world, program({}));
});

test("a repeating schedule that has expired is armed again, for its next time", async () => {
  succeeded(await up({ every: "6h" }));
  Object.assign(held(), { status: 4, scheduled_ts: held().scheduled_ts - 7 * 3600 });
  succeeded(await world.engine.refresh());
  succeeded(await up({ every: "6h" }));
  expect([await runsAfter(4.9), await runsAfter(0.2)]).toEqual([0, 1]);
});

test("a suspended server is explained, and is no drift", async () => {
  world.sandbox.multicraft.server.suspended = true;
  expect(succeeded(await up({ every: "6h" })).output).toMatch(/the server is suspended/);
  await expectSettled(world, program({ every: "6h" }));
});

test("a built-in command is found by any of its names, even after a rename", async () => {
  const restart = [...world.sandbox.multicraft.state.commands.values()].find(({ run }) => run === "builtin:restart");
  restart.name = "Neustart";
  succeeded(await up({ command: "Restart", every: "1d" }));
  expect(held().command).toBe(restart.id);
  for (const command of ["restart", "Neustart", "builtin:restart", restart.id, `123456/${restart.id}`]) {
    await expectSettled(world, program({ command, every: 86_400 }));
  }
  expect((await up({ command: "Save Wrold" })).error).toMatch(/Did you mean "Save World"\?\n.*multicraft.Command/);
  expect(succeeded(await up({ command: 9 })).output).toMatch(/lists no command 9/);
});

test("a command runs on schedule, and is not deleted from under one", async () => {
  const steps = [legacy.command("save"), legacy.schedule("backup", { command: ref("save", "name"), every: "1h" })];
  succeeded(await world.engine.up(steps));
  await runsAfter(1.1);
  expect(world.sandbox.multicraft.server.log).toEqual(["save-all"]);
  await world.engine.forget(["backup"]);
  expect((await world.engine.destroy()).error).toMatch(/was not deleted, because these schedules .*"backup-/);
});

test.each([
  ["6 Hours", "6h"],
  ["1h 30m", "90m"],
  ["1.5d", "36h"],
  ["2w", "14d"],
  ["45", "45s"],
])("every %p is %p", (typed, canonical) => expect(lengthOfTime(secondsIn(typed))).toBe(canonical));

test.each([
  ["2030-01-31T04:00:00.250Z", "2030-01-31T04:00:00Z"],
  ["2030-01-31 4:00 -0330", "2030-01-31T07:30:00Z"],
  ["2030-01-31 04:00 UTC+1", "2030-01-31T03:00:00Z"],
  ["2030-03-31 01:30 Europe/Berlin", "2030-03-31T00:30:00Z"],
  ["2030-07-01 04:00 Europe/London", "2030-07-01T03:00:00Z"],
])("startAt %p is %p", (typed, canonical) => expect(momentAt(unixSecondsOf(typed))).toBe(canonical));

test.each([
  [{ every: "daily" }, /^every must be a length of time/],
  [{ every: 0 }, /^every must be a length of time/],
  [{ every: "-6h" }, /^every must be a length of time/],
  [{ every: 86_400_000 }, /at most a year. A number counts as seconds/],
  [{ startAt: "2030-01-31 04:00" }, /^startAt must be a Date, or a date and time with its zone/],
  [{ startAt: "2030-02-30 04:00Z" }, /does not exist/],
  [{ startAt: "2030-01-31 04:00 CST" }, /unknown time zone/],
  [{ startAt: "2040-01-01 00:00Z" }, /19 January 2038/],
  [{ server: "1a2b3c4d" }, /on the current panel: use pebblehost.Schedule/],
])("%j is refused in the preview", (args, reason) =>
  expect(world.engine.preview(program(args))).rejects.toThrow(reason),
);
