import { faultKinds } from "../../../../sandbox";
import { succeeded } from "../../../support/program";
import { worldForEachTest } from "../../../support/world";
import { panel } from "../steps";

const world = worldForEachTest({ dialects: { pebblehost: { panel: "pterodactyl" } } });
const up = (version, args = {}, opts?) =>
  world.engine.up([panel.restart("apply", { triggers: [version], ...args }, opts)]);
const server = () => world.sandbox.pebblehost.server;
const received = () => server().received.map(({ payload }) => payload);

test("it warns, waits and restarts once for each change of its triggers, and for nothing else", async () => {
  succeeded(await up(1, { warning: "say Soon", delaySeconds: 30 }));
  const [warned, restarted] = server().received;
  expect(restarted.at - warned.at).toBeGreaterThanOrEqual(30_000);
  succeeded(await up(1, { warning: "say Other words" }));
  succeeded(await world.engine.refresh());
  succeeded(await up(2));
  succeeded(await world.engine.destroy());
  succeeded(await up(3, {}, { import: "1a2b3c4d/restart" }));
  expect([received(), server().starts]).toEqual([["say Soon", "restart", "restart"], 2]);
});

test("a server that stops while the panel's cache says running is not started", async () => {
  const { calls } = world.sandbox.pebblehost.endpoint;
  calls.push = (call) => {
    if (call.action.endsWith("/command")) server().running = false;
    return Array.prototype.push.call(calls, call);
  };
  expect(succeeded(await up(1, { warning: "say Soon" })).output).toMatch(/stopped, and stays so/);
  succeeded(await up(2));
  expect([received(), world.sandbox.pebblehost.powerState()]).toEqual([[], "offline"]);
});

test.each(faultKinds)("%s on the signal gives one restart", async (kind) => {
  const onStrike = () => kind === "stall" && world.expireCalls();
  world.sandbox.pebblehost.endpoint.inject({ kind, action: "POST ~/power", onStrike });
  const { error } = await up(1);
  expect([server().starts, error]).toEqual(error ? [0, expect.stringMatching(/not sent twice/)] : [1, undefined]);
  succeeded(await up(1));
  expect([server().starts, server().dropped]).toEqual([1, []]);
});

test("a run that loses the panel after its signal is finished without another", async () => {
  const { endpoint } = world.sandbox.pebblehost;
  const onStrike = () => endpoint.inject({ kind: "html503", times: 99 });
  endpoint.inject({ kind: "lostReply", action: "POST ~/power", onStrike });
  expect((await up(1)).error).toBeDefined();
  endpoint.clearFaults();
  expect(succeeded(await up(1)).output).toMatch(/has restarted/);
  expect(server().starts).toBe(1);
});

test.each([
  ["crashes", /did not come back, so it is OFFLINE/],
  ["neverReady", /still stopping or starting/],
] as const)("a game that %s fails the run, and is not restarted again", async (start, words) => {
  succeeded(await up(1));
  server().game.start = start;
  expect((await up(2, {}, { customTimeouts: { update: "200" } })).error).toMatch(words);
  await up(2, {}, { customTimeouts: { update: "200" } });
  expect(received()).toEqual(["restart", "restart"]);
});
