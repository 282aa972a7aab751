// The default strategy: each release has its own folder, and the site's run path switches between them.
import { randomBytes } from "node:crypto";
import { type Manifest, without } from "../../../provider/bundle/manifest";
import { HostkitError, messageOf } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { joinPath } from "../files/paths";
import { filling } from "../shell/file-steps";
import { Look } from "../shell/look";
import { runSteps, type Step } from "../shell/steps";
import { carryingChallenges, keepingAssets } from "./assets";
import { backUpDatabases, howToRestore, type Login, loginsOf } from "./backups";
import { BadRelease } from "./bad-release";
import { build, liveRoots } from "./building";
import { Trial } from "./candidate";
import { awaitEarlierCommands, madeByCommands, requireCommands, runCommands } from "./commands";
import { Exposure } from "./exposure";
import { folderOf, releasePath, runPathOf, sharedPath } from "./layout";
import { type Ledger, type Release, saveLedger } from "./ledger";
import { tellOfLosses } from "./losses";
import { writePlaceholder } from "./placeholder";
import { switchFromService, switchToService } from "./service/switching";
import { requireRoomForProxy } from "./service/traffic";
import { sharedAlready } from "./shared-paths";
import { type Attempt, nameOf, safeRunPath, SwitchedBack, switchTo } from "./switching";
import type { Order, Target } from "./target";
import { damageTo, manifestOfRelease } from "./verify";

export interface Deployed {
  release: Release;
  /** Brings along what the old root was given while the new one was being prepared. */
  catchingUp: Step[];
}

interface Chosen {
  release: Release;
  manifest?: Manifest;
  finishing: Step[];
  /** It has not been live in this folder. */
  isNew: boolean;
}

const hasProcesses = ({ instances = [] }: Ledger): boolean => instances.length > 0;

/** Such as `20261221T093000Z-1a2b3c`. It names the jobs and the backups. */
function newAttempt(): string {
  return `${new Date(time.now()).toISOString().replace(/[-:]|\.\d+/g, "")}-${randomBytes(3).toString("hex")}`;
}

/** The release whose commands a run began, else a kept one that is whole, else a new one. */
async function choose(attempt: Attempt, order: Order, id: string, fallback: string): Promise<Chosen> {
  const { target, ledger } = attempt;
  const { pending } = ledger;
  if (pending?.release.id === id && (await target.files.list(releasePath(target.site, pending.release.folder)))) {
    target.run.progress(`carrying on with the release ${id}. Commands that have run are not run again`);
    return { release: pending.release, finishing: [], isNew: true };
  }
  if (pending) {
    if (pending.release.commands)
      target.run.warn(`the release ${pending.release.id} never went live, but its commands may have run`);
    await awaitEarlierCommands(target, pending.attempt);
    delete ledger.pending;
  }
  const kept = ledger.releases.find((release) => release.id === id);
  const unsettled = ledger.owed !== undefined && kept === ledger.releases[0];
  if (kept && (unsettled || (await damageTo(target, kept, releasePath(target.site, kept.folder))).length === 0))
    return { release: kept, finishing: [], isNew: false };
  return { ...(await build(attempt, order, id, fallback)), isNew: true };
}

async function lookAt(target: Target, { release, manifest }: Pick<Chosen, "release" | "manifest">): Promise<Look> {
  const whole = manifest ?? (await manifestOfRelease(target, release)) ?? new Map();
  return new Look(releasePath(target.site, release.folder), without(whole, release.shared));
}

async function beginCommands(
  { target, ledger }: Attempt,
  { release, finishing }: Chosen,
  logins: Login[],
): Promise<string> {
  await runSteps(target.shell, "the release to be put in place", finishing.splice(0));
  const { attempt } = (ledger.pending ??= { release, attempt: newAttempt() });
  if (logins.length > 0) ledger.backups = [...new Set([...(ledger.backups ?? []), attempt])];
  await saveLedger(target, ledger);
  await backUpDatabases(target, logins, attempt);
  return attempt;
}

/** Gives the release what it takes over from others, and tries it where no visitor can reach it. */
async function prepare(
  { target, ledger }: Attempt,
  order: Order,
  chosen: Chosen,
  fallback: string,
  exposure: Exposure | undefined,
): Promise<void> {
  const { release, finishing, isNew } = chosen;
  const others = ledger.releases.filter(({ id }) => id !== release.id).slice(0, order.keepReleases - 1);
  const moves = fallback !== runPathOf(release);
  if (release.service && moves) await writePlaceholder(target.files, target.site);
  const look = isNew && release.commands ? await lookAt(target, chosen) : undefined;
  const toTry = moves ? exposure : undefined;
  const trialWith = (secrets: Exposure): Promise<Trial> =>
    Trial.of(target, release, order.healthCheck, secrets, fallback, hasProcesses(ledger));
  let trial = toTry && order.healthCheck ? await trialWith(toTry) : undefined;
  await runSteps(target.shell, "the release to be prepared", [
    ...finishing,
    ...keepingAssets(target, release, order.keepAssets, others),
    ...carryingChallenges(target, fallback, runPathOf(release)),
    ...[exposure, trial, look].filter((step) => step !== undefined),
  ]);
  release.keepAssets = order.keepAssets;
  release.keptAssets = [...new Set([...order.keepAssets, ...(release.keptAssets ?? [])])];
  // Without a health check, most releases have nothing to try.
  if (!trial && toTry?.hasSuspects) {
    trial = await trialWith(toTry);
    await runSteps(target.shell, "the release to be asked for secret files", [toTry, trial]);
  }
  trial?.verdict();
  if (look) release.made = await madeByCommands(target, release, look);
}

async function abandon({ target, ledger }: Attempt, { release }: Chosen): Promise<void> {
  target.run.allowCleanUp();
  if (ledger.pending) {
    delete ledger.pending;
    await saveLedger(target, ledger);
  }
  await target.files.remove(releasePath(target.site, release.folder), "folder");
}

export async function deployRelease(attempt: Attempt, order: Order, id: string): Promise<Deployed> {
  const { target, ledger } = attempt;
  const [live] = ledger.releases;
  const { service } =
    typeof order.release === "string" ? (ledger.releases.find((kept) => kept.id === id) ?? {}) : order;
  await requireCommands(target, order, service !== undefined);
  if (service) await requireRoomForProxy(target);
  const logins = await loginsOf(target, typeof order.release === "string" ? [] : order.backupDatabases);
  const fallback = await safeRunPath(attempt);
  const chosen = await choose(attempt, order, id, fallback);
  const { release, isNew } = chosen;
  const manifest = async (): Promise<Manifest | undefined> => chosen.manifest ?? manifestOfRelease(target, release);
  chosen.finishing.push(...(await tellOfLosses(target, ledger, fallback, release, manifest)));
  if (!isNew && release.commands && release !== live)
    target.run.progress(`the release ${id} is kept as it was, so beforeSwitch is not run again`);

  const switched = fallback !== runPathOf(release) || live?.folder !== release.folder;
  const [oldRoot = ""] = liveRoots(target, ledger, fallback, release.documentRoot);
  const gathering = release.shared
    .filter((path) => switched && !sharedAlready(ledger, path))
    .map((path) => filling(joinPath(oldRoot, path), sharedPath(target.site, path)));
  // A new release has done so as it was built. A kept one may follow a rollback to before the path was shared.
  if (!isNew && gathering.length > 0) {
    target.run.progress(`adding what ${oldRoot} has to shared data. Where both have a file, the shared one is served`);
    chosen.finishing.push(...gathering);
  }

  const root = releasePath(target.site, release.folder);
  const exposure = release.service ? undefined : new Exposure(target, order, { root, release, manifest });
  let restoring = "";
  try {
    if (isNew && (release.commands || logins.length > 0)) {
      const resumed = ledger.pending !== undefined;
      const name = await beginCommands(attempt, chosen, logins);
      if (release.commands) {
        restoring = howToRestore(target, logins, name);
        await runCommands(target, order, "beforeSwitch", release, { attempt: name, resumed });
      }
    }
    await prepare(attempt, order, chosen, fallback, exposure);
    if (release.service) await switchToService(attempt, release, fallback, order);
    else if (hasProcesses(ledger)) await switchFromService(attempt, release, fallback, order);
    else await switchTo(attempt, release, fallback, order.healthCheck);
  } catch (error) {
    if (!(error instanceof HostkitError)) throw error;
    const cause = error instanceof SwitchedBack ? error.reason : error;
    // A release whose commands have run is worth keeping, unless it is what failed.
    const spent = cause instanceof BadRelease || (error instanceof SwitchedBack && !ledger.pending);
    const inUse = [folderOf(attempt.runPath), ...(ledger.instances ?? []).map(({ folder }) => folder)];
    if (isNew && spent && !inUse.includes(release.folder)) await abandon(attempt, chosen);
    const outcome =
      error instanceof BadRelease
        ? `\nNo visitor met it: the site stays on ${live?.service ? `the release ${live.folder}` : nameOf(fallback)}.`
        : "";
    throw new HostkitError(error.kind, messageOf(error) + outcome + restoring, error.details);
  }

  await exposure?.askLiveSite();
  if (switched) ledger.owed = order.afterSwitch.length > 0 ? newAttempt() : undefined;
  release.backups = [...new Set([...(release.backups ?? []), ...(ledger.backups ?? [])])];
  ledger.pending = ledger.backups = undefined;
  return { release, catchingUp: [...carryingChallenges(target, fallback, runPathOf(release)), ...gathering] };
}

/** Runs what the live release is owed of `afterSwitch`. */
export async function finishRelease(
  { target, ledger }: Attempt,
  order: Order,
  release: Release,
  resumed: boolean,
): Promise<void> {
  if (ledger.owed === undefined) return;
  const failure = await runCommands(target, order, "afterSwitch", release, { attempt: ledger.owed, resumed }).catch(
    (error: unknown) => error,
  );
  if (failure && !(failure instanceof BadRelease)) throw failure;
  const look = await lookAt(target, { release });
  await runSteps(target.shell, "the files to be checked", [look]);
  release.made = await madeByCommands(target, release, look);
  if (!failure) delete ledger.owed;
  await saveLedger(target, ledger);
  if (failure) {
    throw new HostkitError(
      "refused",
      `${messageOf(failure)}\nThe release ${release.id} is live and stays so. The next \`pulumi up\` carries on from this command.`,
    );
  }
}
