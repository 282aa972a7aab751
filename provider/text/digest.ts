import { createHash } from "node:crypto";

/** A short fingerprint of JSON data. It is stored in state, so it must never change. */
export function digest(value: unknown, length = 8): string {
  return createHash("sha256")
    .update(JSON.stringify(value ?? null))
    .digest("hex")
    .slice(0, length);
}
