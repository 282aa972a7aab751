// The name by which a run holds a lock: where it runs, its pid, and a random part.
import { randomBytes } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { isRecord } from "../../../../provider/clients/replies";
import { digest } from "../../../../provider/text/digest";

const heldHere = new Set<string>();

/** Names the processes among which our pid means something. A host name cannot, since containers and clones share it. */
function pidSpace(): string | undefined {
  try {
    return digest([readFileSync("/proc/sys/kernel/random/boot_id", "utf8"), readlinkSync("/proc/self/ns/pid")], 16);
  } catch {
    return undefined;
  }
}

export async function asNewHolder<T>(work: (holder: string) => Promise<T>): Promise<T> {
  const holder = `${pidSpace() ?? "unknown"}-${process.pid}-${randomBytes(4).toString("hex")}`;
  heldHere.add(holder);
  return work(holder).finally(() => heldHere.delete(holder));
}

/** Whether a holder ran beside this process and is no longer running. */
export function diedHere(holder: string): boolean {
  const [space = "", pid] = holder.split("-");
  if (space !== pidSpace()) return false;
  if (Number(pid) === process.pid) return !heldHere.has(holder);
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return isRecord(error) && error.code === "ESRCH";
  }
}
