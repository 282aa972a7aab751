// The old release goes on getting uploads and certificate challenges until the switch. These steps bring them along.
import { joinPath } from "../../files/paths";
import { filling } from "../../server/file-tasks";
import type { ServerTask } from "../../server/tasks";
import type { Attempt, Candidate } from "../attempt";
import { runPathOf, sharedPath } from "../layout";
import { type Release, sharedAlready } from "../ledger/format";
import { carryingChallenges } from "../release/assets";
import { isSwitch, liveRoots } from "../site-root";

/** Adds to shared data what the old root has under the paths that it does not share. */
function gatheringShared(
  { target, log }: Attempt,
  release: Release,
  fallback: string,
): { oldRoot: string; gathering: ServerTask[] } {
  const [oldRoot = ""] = liveRoots(target, log.ledger, fallback, release.documentRoot);
  const paths = isSwitch(log.ledger, release, fallback)
    ? release.shared.filter((path) => !sharedAlready(log.ledger, path))
    : [];
  return { oldRoot, gathering: paths.map((path) => filling(joinPath(oldRoot, path), sharedPath(target.site, path))) };
}

/** A kept release may follow a rollback to before a path was shared. For a new release, `linkShared` has done this. */
export function catchUpBeforeSwitch(attempt: Attempt, { release, isNew }: Candidate, fallback: string): void {
  const { oldRoot, gathering } = gatheringShared(attempt, release, fallback);
  if (isNew || gathering.length === 0) return;
  attempt.target.run.progress(
    `adding what ${oldRoot} has to shared data. Where both have a file, the shared one is served`,
  );
  attempt.tasks.add(...gathering);
}

export function catchUpAfterSwitch(attempt: Attempt, { release }: Candidate, fallback: string): void {
  const challenges = carryingChallenges(attempt.target, fallback, runPathOf(release));
  attempt.tasks.add(...challenges, ...gatheringShared(attempt, release, fallback).gathering);
}
