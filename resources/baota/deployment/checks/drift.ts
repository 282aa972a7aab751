// Finds what differs between a site and what was deployed to it.
import { runTasks } from "../../server/tasks";
import { shortList } from "../errors";
import { phpBinOf } from "../jobs";
import { currentPathOf, inPlaceRoot, releasePath, runPathOf } from "../layout";
import { type Ledger, type Release, servingInstance, spareInstances } from "../ledger/format";
import { checkingBackground, describeProblems, describeUnit, logOf } from "../processes/background";
import { healthProblem } from "../processes/instances";
import { isCached, ownProxy, routedTo } from "../processes/traffic";
import { damageTo } from "../release/verify";
import type { Target } from "../target";
import type { Survey } from "./survey";

/** It is only reported when nothing else is wrong, so its repair needs no release and no restart. */
export const CACHED = "nginx caches the service's replies, so one visitor can get another's";

/** Whether the repair of this drift leaves the release, and its service, as they are. */
export const isLightDrift = (drift: string): boolean =>
  drift === CACHED || /^the (worker|schedule|cron|link) /.test(drift);

/** Why the live service is not being served, if it is not. */
async function serviceDrift(target: Target, ledger: Ledger): Promise<string | undefined> {
  const instance = servingInstance(ledger);
  if (!instance) return "the service has no process";
  if ((await routedTo(target, ledger)) === instance) return healthProblem(target, instance);
  const proxy = await ownProxy(target);
  if (!proxy) return "the proxy was deleted";
  if (instance.paths) return "the rules for the service's paths were changed";
  return proxy.enabled ? `the proxy was moved to ${proxy.url}` : "the proxy was switched off";
}

async function backgroundDrift(target: Target, live: Release): Promise<string | undefined> {
  const found = new Map<string, string>();
  await runTasks(target.shell, "the workers to be checked", [
    checkingBackground(target, live, await phpBinOf(target), found),
  ]);
  for (const [name, problem] of found)
    if (problem.includes("exit code"))
      target.run.warn(`${describeUnit(name)} ${problem}. Its log is ${logOf(target, name)}`);
  return describeProblems(found);
}

export function ledgerDrift(ledger: Ledger): string | undefined {
  if (ledger.interrupted || ledger.uncopied || spareInstances(ledger).length > 0) return "a deployment was cut short";
  return ledger.owed && "afterSwitch has not finished";
}

/** Why the site is not serving this release as it was deployed, if it is not. A stopped site hides its root. */
export async function driftFrom(
  target: Target,
  { running, runPath, ledger }: Survey,
  id: string | undefined,
): Promise<string | undefined> {
  const [live] = ledger?.releases ?? [];
  const unfinished = ledger && ledgerDrift(ledger);
  if (unfinished) return unfinished;
  if (!ledger || !live) return "nothing is deployed";
  if (live.id !== id) return `the release ${live.id} is live`;
  const inPlace = live.strategy === "inPlace";
  if (!running && inPlace) return undefined;
  const root = inPlace ? inPlaceRoot(target.site, runPath, live.documentRoot) : releasePath(target.site, live.folder);
  if (!root || (running && !inPlace && runPath !== runPathOf(live))) return `the root was switched to ${runPath}`;
  const trouble = live.service ? await serviceDrift(target, ledger) : undefined;
  if (trouble) return trouble;
  const damage = await damageTo(target, live, root);
  if (damage.length > 0) return `changed on the server: ${shortList(damage)}`;
  const background = ledger.hasBackground && (await backgroundDrift(target, live));
  if (background) return background;
  const isLinked = !ledger.hasCurrentLink || (await target.files.stat(currentPathOf(target.site)))?.link === root;
  if (!isLinked) return "the link current does not lead to the live release";
  return live.service && running && (await isCached(target)) ? CACHED : undefined;
}
