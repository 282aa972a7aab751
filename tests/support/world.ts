import { setImmediate } from "node:timers/promises";
import { time } from "../../provider/http/time";
import { type SandboxOptions, startSandbox } from "../../sandbox";
import { StandInEngine } from "./stand-in-engine";

const realTime = { ...time };
const realNow = Date.now;

/** A sandbox and a stand-in engine on one clock, which jumps instead of waiting. */
export async function startWorld(options?: SandboxOptions) {
  const sandbox = await startSandbox(options);
  let aheadMs = 0;
  Date.now = () => realNow() + aheadMs;
  const alarms = new Set<() => void>();
  const timers = new Set<{ ms: number; tick: () => void; dueAt: number }>();
  Object.assign(time, {
    monotonic: () => realTime.monotonic() + aheadMs,
    async sleep(ms) {
      const until = Date.now() + ms;
      // Commands take real time, and must not find that the clock has jumped past them.
      await sandbox.baota.commandsEnded(ms);
      await setImmediate();
      aheadMs += Math.max(0, until - Date.now());
      for (const timer of timers) {
        if (timer.dueAt > time.monotonic()) continue;
        timer.dueAt = time.monotonic() + timer.ms;
        timer.tick();
      }
    },
    every(ms, tick) {
      const timer = { ms, tick, dueAt: time.monotonic() + ms };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    alarm(_ms, expire) {
      alarms.add(expire);
      return () => alarms.delete(expire);
    },
  });
  return {
    sandbox,
    engine: new StandInEngine({ ...sandbox.env }),
    pass: time.sleep,
    /** Times out the calls in flight. Give it to a `stall` fault as `onStrike`. */
    expireCalls() {
      aheadMs += 60_000;
      for (const expire of alarms) expire();
    },
    async close() {
      Object.assign(time, realTime);
      Date.now = realNow;
      await sandbox.close();
    },
  };
}

export type World = Awaited<ReturnType<typeof startWorld>>;

/** A new world for each test of a file. */
export function worldForEachTest(options?: SandboxOptions) {
  const world = {} as World;
  beforeEach(async () => void Object.assign(world, await startWorld(options)));
  afterEach(() => world.close());
  return world;
}
