// Notes in the ledger that the release is live, and queues the move of the link `current` to it.
import type { Attempt } from "../attempt";
import { pointingCurrent } from "../current-link";
import { inPlaceRoot } from "../layout";
import type { Release } from "../ledger/format";

export async function record({ target, spec, log, tasks, runPath }: Attempt, release: Release): Promise<void> {
  target.run.allowCleanUp();
  if (log.ledger.hold && !spec.hold) target.run.progress("the hold of the rollback has ended");
  await log.markLive(release, spec);
  const root = release.strategy === "inPlace" ? inPlaceRoot(target.site, runPath, release.documentRoot) : undefined;
  tasks.add(pointingCurrent(target, release, root));
}
