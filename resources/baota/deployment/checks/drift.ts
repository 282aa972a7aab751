// Finds what differs between a site and what was deployed to it.
import { shortList } from "../errors";
import { inPlaceRoot, releasePath, runPathOf } from "../layout";
import { type Ledger, servingInstance, spareInstances } from "../ledger/format";
import { healthProblem } from "../processes/instances";
import { isCached, ownProxy, routedTo } from "../processes/traffic";
import { damageTo } from "../release/verify";
import type { Target } from "../target";
import type { Survey } from "./survey";

/** It is only reported when nothing else is wrong, so its repair needs no release and no restart. */
export const CACHED = "nginx caches the service's replies, so one visitor can get another's";

/** Why the live service is not being served, if it is not. */
async function serviceDrift(target: Target, ledger: Ledger): Promise<string | undefined> {
  const instance = servingInstance(ledger);
  if (!instance) return "the service has no process";
  if ((await routedTo(target, ledger)) === instance) return healthProblem(target, instance);
  const proxy = await ownProxy(target);
  if (!proxy) return "the proxy was deleted";
  return proxy.enabled ? `the proxy was moved to ${proxy.url}` : "the proxy was switched off";
}

/** Why the site is not serving this release as it was deployed, if it is not. A stopped site hides its root. */
export async function driftFrom(
  target: Target,
  { running, runPath, ledger }: Survey,
  id: string | undefined,
): Promise<string | undefined> {
  const [live] = ledger?.releases ?? [];
  if (ledger && (ledger.interrupted || ledger.uncopied || spareInstances(ledger).length > 0))
    return "a deployment was cut short";
  if (ledger?.owed) return "afterSwitch has not finished";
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
  return live.service && running && (await isCached(target)) ? CACHED : undefined;
}
