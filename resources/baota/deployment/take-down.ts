import { parentOf } from "../../../provider/bundle/manifest";
import { joinPath } from "../files/paths";
import { removing } from "../server/file-tasks";
import { runTasks } from "../server/tasks";
import { undoInPlace } from "./activation/in-place";
import { proveServed } from "./checks/live-site";
import { foreignRelease } from "./checks/refusals";
import { survey } from "./checks/survey";
import { hasOwnFolder, WrittenFiles } from "./checks/written-files";
import {
  backupPath,
  currentPathOf,
  folderOf,
  INITIAL,
  inPlaceRoot,
  MARKER,
  PLACEHOLDER,
  stateFolderOf,
} from "./layout";
import { Lock } from "./ledger/lock";
import { ReleaseLog } from "./ledger/release-log";
import { writePlaceholder } from "./placeholder";
import { removeBackground } from "./processes/background";
import { retire } from "./processes/instances";
import { removeRoute } from "./processes/traffic";
import { awaitEarlierCommands } from "./release/commands";
import { copyUncopied } from "./release/late-uploads";
import { removeUnneeded } from "./release/pruning";
import { pointAt } from "./site-root";
import type { Target } from "./target";

/** A release with files that the user has not been told of stays on the server. */
async function nameWrittenFiles(target: Target, log: ReleaseLog): Promise<void> {
  const searches = log.ledger.releases.filter(hasOwnFolder).map((release) => new WrittenFiles(target, release));
  await runTasks(target.shell, "the releases to be searched for written files", searches);
  for (const search of searches)
    await search.warn(log, log.writtenTo(search.release), "Delete that folder when you have saved them");
}

/** Removes the releases and keeps shared data. A site that serves something of its own goes on doing so. */
export async function takeDown(target: Target): Promise<void> {
  const { site, files, run } = target;
  if (!(await files.list(stateFolderOf(site)))) return;
  await Lock.hold(target, async () => {
    const { running, runPath, ledger } = await survey(target);
    if (!ledger) return;
    if (foreignRelease(target, runPath, ledger))
      return run.progress(`${site.name} stays on another resource's release`);
    const log = new ReleaseLog(target, ledger);
    await undoInPlace(target, log);
    const [live] = ledger.releases;
    if (ledger.hasBackground) await removeBackground(target);
    const instances = ledger.instances ?? [];
    if (instances.length > 0) await removeRoute(target, log);
    await retire(target, log, instances);
    if (!running && live?.strategy === "releases") {
      return run.progress(
        `${site.name} is stopped, so its root cannot be switched and its releases stay on the server`,
      );
    }
    // A site that never got past the copy of itself must not be taken down by a deployment that never worked.
    const deployed = ledger.releases.some(({ id, strategy }) => id !== INITIAL && strategy === "releases");
    const served = folderOf(runPath);
    const showsPlaceholder = deployed && (served !== undefined || runPath === "/");
    if (showsPlaceholder) {
      await pointAt(target, await writePlaceholder(files, site));
      await proveServed(target, PLACEHOLDER);
    }
    if (deployed && live?.shared.length) run.progress(`shared data stays in ${joinPath(site.path, "shared")}`);
    const root = live?.strategy === "inPlace" ? inPlaceRoot(site, runPath, live.documentRoot) : undefined;
    if (live && root) await files.remove(joinPath(root, live.documentRoot, MARKER), "file");
    if ([ledger, ...ledger.releases].some(({ backups }) => backups?.length))
      run.progress(`database backups stay in ${backupPath(site)}`);
    if (ledger.pending) await awaitEarlierCommands(target, ledger.pending.attempt);
    await copyUncopied(target, log);
    await nameWrittenFiles(target, log);
    await runTasks(target.shell, "the link and the logs to be removed", [
      removing([parentOf(currentPathOf(site))], (folder) => files.remove(folder, "folder")),
    ]);
    await log.markTakenDown();
    await removeUnneeded(target, [], [...log.spared, showsPlaceholder ? PLACEHOLDER : (served ?? PLACEHOLDER)]);
    await files.remove(target.shell.home, "folder");
  });
}
