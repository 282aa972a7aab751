import { RateWindow } from "../../core/rate-window";
import { EarlyReply } from "../../core/simulator";
import { type Call, errorReply } from "./call";

/** Counts an attempt to create something of this kind on the server, whether or not it goes on to succeed. */
export function throttleCreate({ panel, server }: Call, kind: string, limit = 2, minutes = 1): void {
  if (panel.dialect.createThrottle === "none") return;
  const key = `${server.id} ${kind}`;
  const window = panel.throttles.get(key) ?? new RateWindow(minutes * 60_000);
  panel.throttles.set(key, window);
  const waitSeconds = window.admit(panel.world.clock.now(), limit);
  if (waitSeconds === 0) return;
  const reply = errorReply(429, "ThrottleRequestsException", "Too Many Attempts.");
  const advice = {
    "retry-after": String(waitSeconds),
    "x-ratelimit-limit": String(limit),
    "x-ratelimit-remaining": "0",
  };
  if (panel.dialect.createThrottle === "withRetryAfter") reply.headers = { ...reply.headers, ...advice };
  throw new EarlyReply(reply);
}
