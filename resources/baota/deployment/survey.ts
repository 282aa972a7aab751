// How a site stands, and whether that is what was deployed.
import { readRunPath, readSite } from "../sites/sites";
import { inPlaceRoot } from "./in-place";
import { releasePath, runPathOf } from "./layout";
import { type Ledger, readLedger } from "./ledger";
import { serviceDrift, spareInstances } from "./service/switching";
import { isCached } from "./service/traffic";
import type { Target } from "./target";
import { damageTo, describeFaults } from "./verify";

/** It is only reported when nothing else is wrong, so its repair needs no release and no restart. */
export const CACHED = "nginx caches the service's replies, so one visitor can get another's";

export interface Survey {
  running: boolean;
  runPath: string;
  ledger: Ledger | undefined;
}

/** `known` spares reading the ledger a second time. */
export async function survey(target: Target, known?: Pick<Survey, "ledger">): Promise<Survey> {
  const { api, site } = target;
  const [row, runPath, ledger] = await Promise.all([
    readSite(api, site.id),
    readRunPath(api, site.id),
    known ? known.ledger : readLedger(target),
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
  if (ledger && (ledger.interrupted || spareInstances(ledger).length > 0)) return "a deployment was cut short";
  if (ledger?.owed) return "afterSwitch has not finished";
  if (!ledger || !live) return "nothing is deployed";
  if (live.id !== id) return `the release ${live.id} is live`;
  const inPlace = live.strategy === "inPlace";
  if (!running && inPlace) return undefined;
  const root = inPlace ? inPlaceRoot(target, runPath, live.documentRoot) : releasePath(target.site, live.folder);
  if (!root || (running && !inPlace && runPath !== runPathOf(live))) return `the root was switched to ${runPath}`;
  const trouble = live.service ? await serviceDrift(target, ledger) : undefined;
  if (trouble) return trouble;
  const damage = await damageTo(target, live, root);
  if (damage.length > 0) return `changed on the server: ${describeFaults(damage)}`;
  return live.service && running && (await isCached(target)) ? CACHED : undefined;
}
