// Removes the releases beyond `keepReleases`, with their archives and dumps. A failure here does not fail the deployment.
import { messageOf } from "../../../../provider/errors";
import type { Attempt } from "../attempt";
import { hasOwnFolder, WrittenFiles } from "../checks/written-files";
import { PLACEHOLDER, servesFiles } from "../layout";
import type { Release } from "../ledger/format";
import { pruningBackups, removeUnneeded } from "../release/pruning";

/** A repair prunes the release that it has just left, which the application could write to until the switch. */
async function nameLastWrites({ target, log, tasks, previous }: Attempt, live: Release): Promise<void> {
  const isPruned = previous?.id === live.id && previous.folder !== live.folder && !log.spared.includes(previous.folder);
  if (!isPruned || !hasOwnFolder(previous)) return;
  const search = new WrittenFiles(target, previous);
  await tasks.run("the old release to be searched for written files", search);
  await search.warn(log, live.shared, "Save them before the next release prunes that folder");
}

export async function prune(attempt: Attempt, live: Release): Promise<void> {
  const { target, log, tasks } = attempt;
  const { releases, expired = [] } = log.ledger;
  await nameLastWrites(attempt, live);
  tasks.add(pruningBackups(target, expired));
  await removeUnneeded(target, releases, [...log.spared, ...(servesFiles(live) ? [] : [PLACEHOLDER])], tasks).catch(
    (error: unknown) =>
      target.run.progress(`old releases are left for the next deployment to remove: ${messageOf(error)}`),
  );
}
