// What both strategies share: looking, locking, recording and taking down.
import { messageOf, refuse } from "../../../provider/errors";
import { suggest } from "../../../provider/text/suggest";
import { isPlainPath, joinPath } from "../files/paths";
import { readRunPath, readSite } from "../sites/sites";
import { deployInPlace, inPlaceRoot, undoInPlace } from "./in-place";
import { folderOf, homeOf, INITIAL, MARKER, PLACEHOLDER, releasePath, runPathOf } from "./layout";
import { type Ledger, readLedger, releaseId, saveLedger, startLedger } from "./ledger";
import { Lock } from "./lock";
import { foreignRelease, requireOwn } from "./ownership";
import { writePlaceholder } from "./placeholder";
import { prune } from "./prune";
import { deployRelease, pointAt } from "./releases";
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

function requireReady({ site }: Target, order: Order, { running, ledger }: Survey): void {
  if (!running && !ledger?.interrupted) {
    refuse(`${site.name} is stopped, and deploying to a stopped site damages its configuration.\nStart it first.`);
  }
  const kept = (ledger?.releases ?? []).filter(({ strategy }) => strategy === order.strategy).map(({ id }) => id);
  if (typeof order.release === "string" && !kept.includes(order.release)) {
    refuse(`rollbackTo names ${order.release}, which is not a kept release. ${suggest(order.release, kept)}`);
  }
}

/** Makes the site serve what is ordered, and says how it stands then. */
export async function deploy(target: Target, order: Order): Promise<Omit<Survey, "runPath">> {
  requireDeployable(target);
  const seen = await survey(target);
  requireOwn(target, seen.runPath, seen.ledger);
  const tidy = seen.ledger && seen.ledger.releases.length <= order.keepReleases;
  if (seen.ledger && tidy && !(await driftFrom(target, seen, releaseId(order, seen.ledger)))) {
    if (seen.running)
      await proveServed(target, seen.ledger.releases[0]?.folder ?? "").then(() =>
        checkHealth(target, order.healthCheck),
      );
    return seen;
  }
  requireReady(target, order, seen);
  await requireReachable(target);

  return Lock.hold(target, async (lock) => {
    const now = await survey(target);
    requireOwn(target, now.runPath, now.ledger);
    requireReady(target, order, now);
    const ledger = now.ledger ?? (await startLedger(target));
    const runPath = ledger.interrupted?.runPath ?? now.runPath;
    await undoInPlace(target, ledger);

    const strategy = order.strategy === "inPlace" ? deployInPlace : deployRelease;
    const next = releaseId(order, ledger);
    if (!target.begun?.includes(next)) target.begun?.push(next);
    const release = await strategy({ target, lock, ledger, runPath }, order, next);
    ledger.releases = [release, ...ledger.releases.filter(({ id }) => id !== release.id)].slice(0, order.keepReleases);
    ledger.provisional = ledger.provisional.filter((path) => !release.shared.includes(path));
    target.run.allowCleanUp();
    await saveLedger(target, ledger);
    await prune(target, ledger.releases).catch((error: unknown) => {
      target.run.progress(`old releases are left for the next deployment to remove: ${messageOf(error)}`);
    });
    return { ledger, running: true };
  });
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
    await saveLedger(target, { ...ledger, releases: [] });
    await prune(target, [{ folder: leave ? PLACEHOLDER : (served ?? PLACEHOLDER), layers: [] }]);
  });
}
