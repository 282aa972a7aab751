// Tidies up after a release that did not go live, and says where that leaves the site.
import { HostkitError, messageOf } from "../../../../provider/errors";
import type { Attempt, Candidate } from "../attempt";
import { nameLastWrites } from "../checks/written-files";
import { BadRelease, SwitchedBack, tidyUp } from "../errors";
import { folderOf, nameOf, releasePath } from "../layout";
import type { CommandJobs } from "../release/commands";
import { howToRestore, type Login } from "../release/database-dumps";

interface Progress {
  fallback: string;
  logins: Login[];
  /** The jobs of `beforeSwitch`, once the databases have been dumped for them. */
  jobs: CommandJobs | undefined;
}

/** Returns the error for the user. The site has been switched back already, by `switchWith`. */
export async function abandon(
  attempt: Attempt,
  { release, isNew }: Candidate,
  error: unknown,
  { fallback, logins, jobs }: Progress,
): Promise<unknown> {
  if (!(error instanceof HostkitError)) return error;
  const { target, log } = attempt;
  const { pending, instances = [], releases } = log.ledger;
  const cause = error instanceof SwitchedBack ? error.reason : error;
  // A release whose commands have run is worth keeping for the next run, unless the release itself is at fault.
  const discardRelease = cause instanceof BadRelease || (error instanceof SwitchedBack && !pending);
  const isInUse = [folderOf(attempt.runPath), ...instances.map(({ folder }) => folder)].includes(release.folder);
  if (isNew && discardRelease && !isInUse) {
    await tidyUp(target, `the release ${release.id}`, async () => {
      await log.abandonPending();
      if (error instanceof SwitchedBack) await nameLastWrites(target, log, release);
      if (!log.spared.includes(release.folder))
        await target.files.remove(releasePath(target.site, release.folder), "folder");
    });
  }
  const served = releases[0]?.service ? `the release ${releases[0].folder}` : nameOf(fallback);
  const outcome = error instanceof BadRelease ? `\nNo visitor met it: the site stays on ${served}.` : "";
  const restoring = jobs && release.commands ? howToRestore(target, logins, jobs.jobPrefix) : "";
  return new HostkitError(error.kind, messageOf(error) + outcome + restoring, error.details);
}
