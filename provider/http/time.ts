import { setTimeout as sleep } from "node:timers/promises";

/** Every wait and timestamp goes through here, so that tests can run minutes of backoff in no time. */
export const time = {
  now: (): number => Date.now(),
  /** Milliseconds from an arbitrary start. Setting the machine's clock does not move it. */
  monotonic: (): number => performance.now(),
  sleep: (ms: number): Promise<void> => sleep(ms),
  /** Calls `expire` after `ms`, unless the returned function is called first. */
  alarm(ms: number, expire: () => void): () => void {
    const timer = setTimeout(expire, ms);
    return () => clearTimeout(timer);
  },
  /** Calls `tick` every `ms`, until the returned function is called. It keeps no process alive. */
  every(ms: number, tick: () => void): () => void {
    const timer = setInterval(tick, ms).unref();
    return () => clearInterval(timer);
  },
};

/** Doubles with each attempt, with jitter so that parallel callers spread out. */
export function backoffMs(attempt: number, firstMs: number, longestMs: number): number {
  return Math.min(longestMs, firstMs * 2 ** attempt) * (0.75 + Math.random() / 2);
}
