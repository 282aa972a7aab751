// Tells the user what the application wrote to a release that is about to be left, or to be pruned.
import type { Attempt } from "../attempt";
import { hasOwnFolder, WrittenFiles } from "../checks/written-files";
import type { Release } from "../ledger/format";

/** Queues the search for the next job, and returns what tells its result. That must be called before the switch. */
export function searchWrittenFiles(
  { target, spec, log, tasks, earlierAfterSwitch }: Attempt,
  next: Release,
): () => Promise<void> {
  const { releases } = log.ledger;
  const staying = releases.filter(({ id }) => id !== next.id).slice(0, spec.keepReleases - 1);
  const isLeft = (release: Release): boolean =>
    // An `afterSwitch` that is taken up again would pass off all that was written meanwhile as its own.
    release.folder === next.folder
      ? release === releases[0] && earlierAfterSwitch !== undefined
      : release === releases[0] || !staying.includes(release);
  const searches = releases
    .filter((release) => hasOwnFolder(release) && isLeft(release))
    .map((release) => new WrittenFiles(target, release));
  tasks.add(...searches);
  return async () => {
    // What is newly shared is copied from the live release. Of an older one, only what was not named yet is news.
    for (const search of searches)
      await search.warn(log, search.release === releases[0] ? next.shared : log.writtenTo(search.release));
  };
}
