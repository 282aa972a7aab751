// Removes the releases beyond `keepReleases`, with their archives and dumps. A failure here does not fail the deployment.
import { messageOf } from "../../../../provider/errors";
import type { Attempt } from "../attempt";
import { PLACEHOLDER } from "../layout";
import type { Release } from "../ledger/format";
import { pruningBackups, removeUnneeded } from "../release/pruning";

export async function prune({ target, log, tasks }: Attempt, live: Release): Promise<void> {
  const { releases, expired = [] } = log.ledger;
  tasks.add(pruningBackups(target, expired));
  await removeUnneeded(target, releases, live.service ? [PLACEHOLDER] : [], tasks).catch((error: unknown) =>
    target.run.progress(`old releases are left for the next deployment to remove: ${messageOf(error)}`),
  );
}
