import { RateWindow } from "../../core/rate-window";
import { EarlyReply } from "../../core/simulator";
import { type Call, errorReply, type Panel } from "./call";
import { traitsOf } from "./flavours";
import type { Account } from "./state";

/** Counts an attempt and gives 0, or gives the seconds until there is room for one. */
export function waitFor(panel: Panel, key: string, at: number, limit: number, minutes: number): number {
  const window = panel.throttles.get(key) ?? new RateWindow(minutes * 60_000);
  panel.throttles.set(key, window);
  return window.admit(at, limit);
}

function tooMany(limit: number, waitSeconds: number, withAdvice: boolean): never {
  const reply = errorReply(429, "ThrottleRequestsException", "Too Many Attempts.");
  const advice = {
    "retry-after": String(waitSeconds),
    "x-ratelimit-limit": String(limit),
    "x-ratelimit-remaining": "0",
  };
  throw new EarlyReply({ ...reply, headers: { ...reply.headers, ...(withAdvice && advice) } });
}

/** Counts an attempt to create something of this kind on the server, whether or not it goes on to succeed. */
export function throttleCreate({ panel, server }: Call, kind: string, limit = 2, minutes = 1): void {
  const { createThrottle } = traitsOf(panel);
  if (createThrottle === "none") return;
  const waitSeconds = waitFor(panel, `${server.id} ${kind}`, panel.world.clock.now(), limit, minutes);
  if (waitSeconds > 0) tooMany(limit, waitSeconds, createThrottle === "withRetryAfter");
}

/** Counts any request of an account, and gives the headers that tell how many it has left. */
export function throttleRequest(panel: Panel, account: Account): Record<string, string> {
  const limit = traitsOf(panel).requestLimit;
  if (limit === "none") return {};
  const key = `account ${account.id}`;
  const waitSeconds = waitFor(panel, key, panel.world.clock.now(), limit, 1);
  if (waitSeconds > 0) tooMany(limit, waitSeconds, true);
  const remaining = limit - (panel.throttles.get(key)?.used ?? 0);
  return { "x-ratelimit-limit": String(limit), "x-ratelimit-remaining": String(remaining) };
}
