// Notes in the ledger that the release is live.
import type { Attempt } from "../attempt";
import type { Release } from "../ledger/format";

export async function record({ target, spec, log }: Attempt, release: Release): Promise<void> {
  target.run.allowCleanUp();
  await log.markLive(release, spec.keepReleases);
}
