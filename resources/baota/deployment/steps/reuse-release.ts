// Finds the release on the server: the one whose commands an earlier run began, or a kept one that is whole.
import type { Attempt, Candidate } from "../attempt";
import { releasePath } from "../layout";
import type { Release } from "../ledger/format";
import { awaitEarlierCommands } from "../release/commands";
import { damageTo, manifestOfRelease } from "../release/verify";

export async function reuseRelease({ target, log, releaseId: id }: Attempt): Promise<Candidate | undefined> {
  const { site, run, files } = target;
  const { pending, releases, owed } = log.ledger;
  const found = (release: Release, isNew: boolean): Candidate => ({
    release,
    isNew,
    manifest: () => manifestOfRelease(target, release),
  });
  if (pending?.release.id === id && (await files.list(releasePath(site, pending.release.folder)))) {
    run.progress(`carrying on with the release ${id}. Commands that have run are not run again`);
    return found(pending.release, true);
  }
  if (pending) {
    if (pending.release.commands)
      run.warn(`the release ${pending.release.id} never went live, but its commands may have run`);
    await awaitEarlierCommands(target, pending.attempt);
    log.forgetPending();
  }

  const kept = releases.find((release) => release.id === id);
  if (!kept) return undefined;
  const isLive = kept === releases[0];
  // An unfinished `afterSwitch` has changed files that the ledger does not know of, which would count as damage.
  const afterSwitchPending = isLive && owed !== undefined;
  if (!afterSwitchPending && (await damageTo(target, kept, releasePath(site, kept.folder))).length > 0)
    return undefined;
  if (kept.commands && !isLive) run.progress(`the release ${id} is kept as it was, so beforeSwitch is not run again`);
  return found(kept, false);
}
