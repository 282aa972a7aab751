// Repairs what a killed run or an older version has left.
import { undoInPlace } from "../activation/in-place";
import type { Attempt } from "../attempt";
import { hasProcesses } from "../ledger/format";
import { stopCaching } from "../processes/traffic";

export async function recover({ target, log }: Attempt): Promise<void> {
  await undoInPlace(target, log);
  if (hasProcesses(log.ledger)) await stopCaching(target);
}
