// What both strategies share: looking, locking, recording and taking down.
import { messageOf, refuse } from "../../../provider/errors";
import { suggest } from "../../../provider/text/suggest";
import { isPlainPath, joinPath } from "../files/paths";
import { runSteps } from "../shell/steps";
import { readRunPath, readSite } from "../sites/sites";
import { awaitEarlierCommands } from "./commands";
import { deployInPlace, inPlaceRoot, undoInPlace } from "./in-place";
import { backupPath, folderOf, homeOf, INITIAL, MARKER, PLACEHOLDER, releasePath, runPathOf } from "./layout";
import { type Ledger, readLedger, releaseId, saveLedger, startLedger } from "./ledger";
import { Lock } from "./lock";
import { foreignRelease, requireOwn } from "./ownership";
import { writePlaceholder } from "./placeholder";
import { prune, pruningBackups } from "./prune";
import { deployRelease, finishRelease } from "./releases";
import { pointAt } from "./switching";
import type { Order, Target } from "./target";
import { damageTo, describeFaults } from "./verify";
import { checkHealth, proveServed, requireReachable } from "./web";

export interface Survey {
  running: boolean;
  runPath: string;
  ledger: Ledger | undefined;
}

export async function survey(target: Target): Promise<Survey> {
  const { api, site } = target;
  const [row, runPath, ledger] = await Promise.all([
    readSite(api, site.id),
    readRunPath(api, site.id),
    readLedger(target),
  ]);
  return { running: row?.running ?? false, runPath, ledger };
}

/** Why the site is not serving this release as it was deployed, if it is not. A stopped site hides its root. */
export async function driftFrom(
  target: Target,
  { running, runPath, ledger }: Survey,
  id: string | undefined,
): Promise<string | undefined> {
  const [live] = ledger?.releases ?? [];
  if (ledger?.interrupted) return "a deployment was cut short";
  if (ledger?.owed) return "afterSwitch has not finished";
  if (!live) return "nothing is deployed";
  if (live.id !== id) return `the release ${live.id} is live`;
  const inPlace = live.strategy === "inPlace";
  if (!running && inPlace) return undefined;
  const root = inPlace ? inPlaceRoot(target, runPath, live.documentRoot) : releasePath(target.site, live.folder);
  if (!root || (running && !inPlace && runPath !== runPathOf(live))) return `the root was switched to ${runPath}`;
  const damage = await damageTo(target, live, root);
  return damage.length > 0 ? `changed on the server: ${describeFaults(damage)}` : undefined;
}

function requireDeployable({ site }: Target): void {
  if (!site.phpProject)
    refuse(`${site.name} is not a static or PHP site, and the panel cannot switch or stop other kinds.`);
  if (!isPlainPath(site.path) || !isPlainPath(site.name) || site.path.split("/").length < 3) {
    refuse(
      `The folder of ${site.name}, ${JSON.stringify(site.path)}, is not safe to pass to the panel's root shell.\nMove the site to a plain path.`,
    );
  }
}

function requireReady({ site }: Target, order: Order, { running, ledger }: Omit<Survey, "runPath">): void {
  if (!running && !ledger?.interrupted) {
    refuse(`${site.name} is stopped, and deploying to a stopped site damages its configuration.\nStart it first.`);
  }
  const kept = (ledger?.releases ?? []).filter(({ strategy }) => strategy === order.strategy).map(({ id }) => id);
  if (typeof order.release === "string" && !kept.includes(order.release)) {
    refuse(`rollbackTo names ${order.release}, which is not a kept release. ${suggest(order.release, kept)}`);
  }
}

/** Whether the ledger has the order as live, with nothing left to prune or to link. */
function isRecorded(order: Order, ledger: Ledger): boolean {
  const [live] = ledger.releases;
  const linked = live?.keepAssets ?? [];
  return (
    live?.id === releaseId(order, ledger) &&
    ledger.releases.length <= order.keepReleases &&
    linked.join() === order.keepAssets.join()
  );
}

/** Makes the site serve what is ordered, and says how it stands then. */
export async function deploy(target: Target, order: Order): Promise<Omit<Survey, "runPath">> {
  requireDeployable(target);
  const first = await readLedger(target);
  if (!first || target.begun || !target.site.running || isRecorded(order, first)) {
    const seen = await survey(target);
    requireOwn(target, seen.runPath, seen.ledger);
    if (
      seen.ledger &&
      isRecorded(order, seen.ledger) &&
      !(await driftFrom(target, seen, seen.ledger.releases[0]?.id))
    ) {
      if (!seen.running) return seen;
      await proveServed(target, seen.ledger.releases[0]?.folder ?? "");
      await checkHealth(target, order.healthCheck);
      return seen;
    }
    requireReady(target, order, seen);
  } else requireReady(target, order, { running: true, ledger: first });
  await requireReachable(target);
  return Lock.hold(target, (lock) => deployLocked(target, lock, order));
}

async function deployLocked(target: Target, lock: Lock, order: Order): Promise<Omit<Survey, "runPath">> {
  const now = await survey(target);
  requireOwn(target, now.runPath, now.ledger);
  requireReady(target, order, now);
  const ledger = now.ledger ?? (await startLedger(target));
  const attempt = { target, lock, ledger, runPath: ledger.interrupted?.runPath ?? now.runPath };
  await undoInPlace(target, ledger);

  const id = releaseId(order, ledger);
  if (!target.begun?.includes(id)) target.begun?.push(id);
  const { release, catchingUp } = await (order.strategy === "inPlace" ? deployInPlace : deployRelease)(
    attempt,
    order,
    id,
  );
  const before = ledger.releases;
  ledger.releases = [release, ...before.filter((other) => other.id !== id)].slice(0, order.keepReleases);
  ledger.provisional = ledger.provisional.filter((path) => !release.shared.includes(path));
  target.run.allowCleanUp();
  await saveLedger(target, ledger);
  // The commands may fail, and what is caught up must not wait for them.
  if (ledger.owed) await runSteps(target.shell, "the last writes to be copied", catchingUp.splice(0));
  await finishRelease(attempt, order, release);
  await prune(target, ledger.releases, [...catchingUp, pruningBackups(target, before, ledger.releases)]).catch(
    (error: unknown) =>
      target.run.progress(`old releases are left for the next deployment to remove: ${messageOf(error)}`),
  );
  return { ledger, running: true };
}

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
    await saveLedger(target, { ...ledger, releases: [], pending: undefined, owed: undefined, backups: undefined });
    await prune(target, [{ folder: leave ? PLACEHOLDER : (served ?? PLACEHOLDER), layers: [] }]);
    await files.remove(target.shell.home, "folder");
  });
}
