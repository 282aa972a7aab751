// Removes the releases beyond `keepReleases`, with their archives and dumps. A failure here does not fail the deployment.
import { messageOf } from "../../../../provider/errors";
import type { Attempt } from "../attempt";
import { hasOwnFolder, nameLastWrites } from "../checks/written-files";
import { PLACEHOLDER, servesFiles } from "../layout";
import type { Release } from "../ledger/format";
import { pruningBackups, removeUnneeded } from "../release/pruning";

export async function prune({ target, log, tasks, previous }: Attempt, live: Release): Promise<void> {
  const { releases, expired = [] } = log.ledger;
  // A repair prunes the release that it has just left, which the application could write to until the switch.
  const isRepair = previous?.id === live.id && previous.folder !== live.folder && hasOwnFolder(previous);
  if (isRepair && !log.spared.includes(previous.folder)) await nameLastWrites(target, log, previous);
  tasks.add(pruningBackups(target, expired));
  await removeUnneeded(target, releases, [...log.spared, ...(servesFiles(live) ? [] : [PLACEHOLDER])], tasks).catch(
    (error: unknown) =>
      target.run.progress(`old releases are left for the next deployment to remove: ${messageOf(error)}`),
  );
}
