import { setTimeout as sleep } from "node:timers/promises";
import type { Panel } from "./call";
import { traitsOf } from "./flavours";

/** Real time, since it is real requests that overlap. */
const GAP_MS = 50;

/** Awaited between a check and the write that relies on it. On a racing panel, other requests get in between. */
export async function gapAfterCheck(panel: Panel): Promise<void> {
  if (traitsOf(panel).concurrentCreates === "racing") await sleep(GAP_MS);
}
