// The old root goes on getting uploads and certificate challenges until the switch. These steps bring them along.
import { joinPath } from "../../files/paths";
import { filling } from "../../server/file-tasks";
import type { Attempt, Candidate } from "../attempt";
import { runPathOf, sharedPath } from "../layout";
import { type Release, sharedAlready } from "../ledger/format";
import { carryingChallenges } from "../release/assets";
import { copyUncopied } from "../release/late-uploads";
import { isSwitch, liveRoots } from "../site-root";

/** The paths that the new release shares and the old root does not. */
function newlyShared(
  { target, log }: Attempt,
  release: Release,
  fallback: string,
): { oldRoot: string; paths: string[] } {
  const [oldRoot = ""] = liveRoots(target, log.ledger, fallback, release.documentRoot);
  const paths = release.shared.filter((path) => !sharedAlready(log.ledger, path));
  return { oldRoot, paths: isSwitch(log.ledger, release, fallback) ? paths : [] };
}

/** After a rollback to before a path was shared, uploads are in the old root. For a new release, `linkShared` has copied them. */
export function queueOldUploads(attempt: Attempt, { release, isNew }: Candidate, fallback: string): void {
  const { target, tasks } = attempt;
  const { oldRoot, paths } = newlyShared(attempt, release, fallback);
  if (isNew || paths.length === 0) return;
  target.run.progress(`adding what ${oldRoot} has to shared data. Where both have a file, the shared one is served`);
  tasks.add(...paths.map((path) => filling(joinPath(oldRoot, path), sharedPath(target.site, path))));
}

export function noteLateUploads(attempt: Attempt, { release }: Candidate, fallback: string): void {
  const { oldRoot, paths } = newlyShared(attempt, release, fallback);
  attempt.log.noteUncopied(oldRoot, paths);
  attempt.tasks.add(...carryingChallenges(attempt.target, fallback, runPathOf(release)));
}

export const copyLateUploads = ({ target, log, tasks }: Attempt): Promise<void> => copyUncopied(target, log, tasks);
