// Stops every process of a service that no longer has the traffic.
import type { Attempt } from "../attempt";
import { spareInstances } from "../ledger/format";
import { retire } from "../processes/instances";

export async function stopOldProcesses({ target, log, tasks }: Attempt): Promise<void> {
  const spare = spareInstances(log.ledger);
  // Stopping a process or running `afterSwitch` may fail, so the old root's certificate challenges are copied first.
  if (log.ledger.owed || spare.length > 0) await tasks.run("the last writes to be copied");
  await retire(target, log, spare);
}
