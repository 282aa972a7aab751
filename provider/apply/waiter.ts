import type { WaitOptions } from "../declaration/run";
import { HostkitError } from "../errors";
import type { Operation } from "../http/operation";
import { backoffMs, time } from "../http/time";

const CLEAN_UP_MS = 10 * 60_000;
const LONGEST_PAUSE_MS = 5000;
const FIRST_REPORT_MS = 10_000;
const REPORT_EVERY_MS = 30_000;

export function duration(ms: number): string {
  return ms < 120_000 ? `${Math.round(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}

export function allowCleanUp(operation: Operation): void {
  operation.deadline = Math.max(operation.deadline, time.now() + CLEAN_UP_MS);
}

/** Polls with backoff until the probe gives a result, or the operation's time is up. */
export async function waitFor<T>(
  operation: Operation,
  what: string,
  probe: () => Promise<T | undefined | false>,
  {
    seconds = Infinity,
    advice = "Run `pulumi up` again to carry on, or allow more time with customTimeouts.",
    obstacle,
    expectedMs,
  }: WaitOptions = {},
): Promise<T> {
  const started = time.now();
  const deadline = Math.min(operation.deadline, started + seconds * 1000);
  let reportAt = started + FIRST_REPORT_MS;
  for (let attempt = 0; ; attempt++) {
    const result = await probe();
    if (result !== undefined && result !== false) return result;
    const now = time.now();
    if (now >= deadline) {
      const lines = [`Gave up after ${duration(now - started)} of waiting for ${what}.`, await obstacle?.(), advice];
      throw new HostkitError("timeout", lines.filter(Boolean).join("\n"));
    }
    if (now >= reportAt) {
      operation.progress(`waiting for ${what} (${duration(now - started)})`);
      reportAt = now + REPORT_EVERY_MS;
    }
    const pause =
      expectedMs === undefined ? backoffMs(attempt, 200, LONGEST_PAUSE_MS) : 150 + (expectedMs + now - started) / 4;
    await time.sleep(Math.min(pause, LONGEST_PAUSE_MS, deadline - now));
  }
}
