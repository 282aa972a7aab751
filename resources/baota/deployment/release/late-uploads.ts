// Until a switch, visitors upload to the old root. Where a path is newly shared, those files must be copied afterwards.
import { HostkitError } from "../../../../provider/errors";
import { joinPath } from "../../files/paths";
import { filling } from "../../server/file-tasks";
import { TaskQueue } from "../../server/tasks";
import { shortList } from "../errors";
import { sharedPath } from "../layout";
import type { ReleaseLog } from "../ledger/release-log";
import type { Target } from "../target";

export async function copyUncopied(
  target: Target,
  log: ReleaseLog,
  tasks = new TaskQueue(target.shell),
): Promise<void> {
  const { uncopied } = log.ledger;
  if (!uncopied) return;
  const copies = uncopied.map(({ root, path }) => filling(joinPath(root, path), sharedPath(target.site, path)));
  await tasks.run("the last writes to be copied", ...copies).catch((error: unknown) => {
    if (!(error instanceof HostkitError)) throw error;
    throw new HostkitError(
      "refused",
      `The last files written to ${shortList(uncopied.map(({ root, path }) => joinPath(root, path)))} could not be copied to shared data: ` +
        `${error.message}\nThey stay where they are, and the next run copies them.`,
    );
  });
  await log.markCopied();
}
