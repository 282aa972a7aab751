// What both strategies share: locking, recording and tidying up.
import { HostkitError, messageOf, refuse } from "../../../provider/errors";
import { suggest } from "../../../provider/text/suggest";
import { isPlainPath } from "../files/paths";
import { runSteps } from "../shell/steps";
import { Exposure } from "./exposure";
import { requireNothingPublished } from "./first-root";
import { deployInPlace, inPlaceRoot, undoInPlace } from "./in-place";
import { PLACEHOLDER, releasePath } from "./layout";
import { type Ledger, readLedger, releaseId, saveLedger, startLedger } from "./ledger";
import { Lock } from "./lock";
import { requireOwn } from "./ownership";
import { prune, pruningBackups } from "./prune";
import { deployRelease, finishRelease } from "./releases";
import { retire } from "./service/instances";
import { servingInstance, spareInstances } from "./service/switching";
import { markerOf, stopCaching } from "./service/traffic";
import { packWhole } from "./ship";
import type { Order, Target } from "./target";
import { manifestOfRelease } from "./verify";
import { checkHealth, proveServed, requireReachable } from "./web";
import { driftFrom, type Survey, survey } from "./survey";

const MOST_EXPIRED = 50;

export function requireDeployable({ site }: Target): void {
  if (!site.phpProject)
    refuse(`${site.name} is not a static or PHP site, and the panel cannot switch or stop other kinds.`);
  if (!isPlainPath(site.path) || !isPlainPath(site.name) || site.path.split("/").length < 3) {
    refuse(
      `The folder of ${site.name}, ${JSON.stringify(site.path)}, is not safe to pass to the panel's root shell.\nMove the site to a plain path.`,
    );
  }
}

export function requireReady({ site }: Target, order: Order, { running, ledger }: Omit<Survey, "runPath">): void {
  if (!running && !ledger?.interrupted) {
    refuse(`${site.name} is stopped, and deploying to a stopped site damages its configuration.\nStart it first.`);
  }
  const kept = (ledger?.releases ?? []).filter(({ strategy }) => strategy === order.strategy).map(({ id }) => id);
  if (typeof order.release === "string" && !kept.includes(order.release)) {
    const reason = `rollbackTo names ${order.release}, which is not a kept release. ${suggest(order.release, kept)}`;
    throw new HostkitError("input", reason, { final: true });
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

/** An older version may have deployed the release, or the site's rules may have changed since. */
async function warnOfLiveSecrets(target: Target, order: Order, { ledger, runPath }: Survey): Promise<void> {
  const [release] = ledger?.releases ?? [];
  if (!release || release.service) return;
  const root = inPlaceRoot(target, runPath, release.documentRoot) ?? releasePath(target.site, release.folder);
  const exposure = new Exposure(target, order, { root, release, manifest: () => manifestOfRelease(target, release) });
  await exposure.byCalls();
  await exposure.askLiveSite();
}

/** Makes the site serve what is ordered, and says how it stands then. */
export async function deploy(target: Target, order: Order): Promise<Omit<Survey, "runPath">> {
  requireDeployable(target);
  const first = await readLedger(target);
  if (!first && typeof order.release !== "string") target.packing = packWhole(order.release);
  const packing = target.packing;
  return deployUnlessLive(target, order, first).finally(() => packing?.discard());
}

async function deployUnlessLive(
  target: Target,
  order: Order,
  first: Ledger | undefined,
): Promise<Omit<Survey, "runPath">> {
  if (!first || target.begun || !target.site.running || isRecorded(order, first)) {
    const seen = await survey(target, { ledger: first });
    requireOwn(target, seen.runPath, seen.ledger);
    if (
      seen.ledger &&
      isRecorded(order, seen.ledger) &&
      !(await driftFrom(target, seen, seen.ledger.releases[0]?.id))
    ) {
      if (!seen.running) return seen;
      const instance = servingInstance(seen.ledger);
      await proveServed(target, instance ? markerOf(instance) : (seen.ledger.releases[0]?.folder ?? ""));
      await checkHealth(target, order.healthCheck);
      await warnOfLiveSecrets(target, order, seen);
      return seen;
    }
    requireReady(target, order, seen);
    await requireNothingPublished(target, order, seen);
  } else requireReady(target, order, { running: true, ledger: first });
  await requireReachable(target);
  return Lock.hold(target, () => deployLocked(target, order));
}

async function deployLocked(target: Target, order: Order): Promise<Omit<Survey, "runPath">> {
  const now = await survey(target);
  requireOwn(target, now.runPath, now.ledger);
  requireReady(target, order, now);
  await requireNothingPublished(target, order, now);
  const ledger = now.ledger ?? (await startLedger(target));
  const attempt = { target, ledger, runPath: ledger.interrupted?.runPath ?? now.runPath };
  await undoInPlace(target, ledger);
  if (ledger.instances?.length) await stopCaching(target);

  const [id, owedBefore] = [releaseId(order, ledger), ledger.owed];
  if (!target.begun?.includes(id)) target.begun?.push(id);
  const { release, catchingUp } = await (order.strategy === "inPlace" ? deployInPlace : deployRelease)(
    attempt,
    order,
    id,
  );
  const before = ledger.releases;
  ledger.releases = [release, ...before.filter((other) => other.id !== id)].slice(0, order.keepReleases);
  ledger.provisional = ledger.provisional.filter((path) => !release.shared.includes(path));
  const kept = ledger.releases.flatMap(({ backups = [] }) => backups);
  const expired = [...(ledger.expired ?? []), ...before.flatMap(({ backups = [] }) => backups)];
  ledger.expired = expired.filter((name) => !kept.includes(name)).slice(-MOST_EXPIRED);
  target.run.allowCleanUp();
  await saveLedger(target, ledger);
  // What follows may fail, and what is caught up must not wait for it.
  const spare = spareInstances(ledger);
  if (ledger.owed || spare.length > 0)
    await runSteps(target.shell, "the last writes to be copied", catchingUp.splice(0));
  await retire(target, ledger, spare);
  await finishRelease(attempt, order, release, ledger.owed === owedBefore);
  const inUse = release.service ? [PLACEHOLDER] : [];
  await prune(target, ledger.releases, inUse, [...catchingUp, pruningBackups(target, ledger.expired)]).catch(
    (error: unknown) =>
      target.run.progress(`old releases are left for the next deployment to remove: ${messageOf(error)}`),
  );
  return { ledger, running: true };
}
