// Notes in the ledger that the release is live, and stops the processes of older ones.
import type { Attempt } from "../attempt";
import { type Release, spareInstances } from "../ledger/format";
import { retire } from "../processes/instances";

export async function record({ target, spec, log }: Attempt, release: Release): Promise<void> {
  target.run.allowCleanUp();
  await log.markLive(release, spec.keepReleases);
}

export async function stopOldProcesses({ target, log, tasks }: Attempt): Promise<void> {
  const spare = spareInstances(log.ledger);
  // Stopping a process or running `afterSwitch` may fail, so the old release's last uploads are copied first.
  if (log.ledger.owed || spare.length > 0) await tasks.run("the last writes to be copied");
  await retire(target, log, spare);
}
