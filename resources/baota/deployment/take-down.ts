import { joinPath } from "../files/paths";
import { awaitEarlierCommands } from "./commands";
import { inPlaceRoot, undoInPlace } from "./in-place";
import { backupPath, folderOf, homeOf, INITIAL, MARKER, PLACEHOLDER } from "./layout";
import { saveLedger } from "./ledger";
import { Lock } from "./lock";
import { foreignRelease } from "./ownership";
import { writePlaceholder } from "./placeholder";
import { prune } from "./prune";
import { pointAt } from "./switching";
import { retire } from "./service/instances";
import { removeRoute } from "./service/traffic";
import type { Target } from "./target";
import { proveServed } from "./web";
import { survey } from "./survey";

/** Removes the releases and keeps shared data. A site that serves something of its own goes on doing so. */
export async function takeDown(target: Target): Promise<void> {
  const { site, files, run } = target;
  if (!(await files.list(homeOf(site)))) return;
  await Lock.hold(target, async () => {
    const { running, runPath, ledger } = await survey(target);
    if (!ledger) return;
    if (foreignRelease(target, runPath, ledger))
      return run.progress(`${site.name} stays on another resource's release`);
    await undoInPlace(target, ledger);
    const [live] = ledger.releases;
    const instances = ledger.instances ?? [];
    if (instances.length > 0) await removeRoute(target, ledger);
    await retire(target, ledger, instances);
    if (!running && live?.strategy === "releases") {
      return run.progress(
        `${site.name} is stopped, so its root cannot be switched and its releases stay on the server`,
      );
    }
    // A site that never got past the copy of itself must not be taken down by a deployment that never worked.
    const deployed = ledger.releases.some(({ id, strategy }) => id !== INITIAL && strategy === "releases");
    const served = folderOf(runPath);
    const leave = deployed && (served !== undefined || runPath === "/");
    if (leave) {
      await pointAt(target, await writePlaceholder(files, site));
      await proveServed(target, PLACEHOLDER);
    }
    if (deployed && live?.shared.length) run.progress(`shared data stays in ${joinPath(site.path, "shared")}`);
    const root = live?.strategy === "inPlace" ? inPlaceRoot(target, runPath, live.documentRoot) : undefined;
    if (live && root) await files.remove(joinPath(root, live.documentRoot, MARKER), "file");
    if ([ledger, ...ledger.releases].some(({ backups }) => backups?.length))
      run.progress(`database backups stay in ${backupPath(site)}`);
    if (ledger.pending) await awaitEarlierCommands(target, ledger.pending.attempt);
    await saveLedger(target, {
      ...ledger,
      releases: [],
      serving: undefined,
      pending: undefined,
      owed: undefined,
      backups: undefined,
    });
    await prune(target, [], [leave ? PLACEHOLDER : (served ?? PLACEHOLDER)]);
    await files.remove(target.shell.home, "folder");
  });
}
