// Queues the tasks that give a staged release its own folder. The next step that runs a job runs them first.
import { joinPath } from "../../files/paths";
import { renaming, writing } from "../../server/file-tasks";
import type { Attempt, Candidate, Uploaded } from "../attempt";
import { MARKER, releasePath } from "../layout";
import { keepingSettings } from "../processes/settings";
import { keepingPrivate } from "../release/staging";

export function queueMove(
  { target, spec, rollback, tasks }: Attempt,
  { release, staging, manifest }: Uploaded,
): Candidate {
  tasks.add(
    writing(joinPath(staging.root, release.documentRoot, MARKER), `${release.folder}\n`),
    ...keepingPrivate(target, staging.root, release.private),
    ...((release.service ?? release.hasEnv) && !rollback ? [keepingSettings(target, release.id, spec)] : []),
    renaming(staging.root, releasePath(target.site, release.folder)),
    staging.disposing(),
  );
  return { release, isNew: true, manifest: async () => manifest };
}
