// What a deployment would do, for a reviewer. It only reads.
import { fileChanges, type Manifest, without } from "../../../provider/bundle/manifest";
import type { ChangeSummary } from "../../../provider/declaration";
import { loginsOf } from "./backups";
import { requireDeployable, requireReady } from "./deploy";
import { requireNothingPublished } from "./first-root";
import { runPathOf } from "./layout";
import { type Release, releaseId, sharedPaths } from "./ledger";
import { requireOwn } from "./ownership";
import { CACHED, survey } from "./survey";
import type { Order, Target } from "./target";
import { manifestOfRelease } from "./verify";

export interface Doubts {
  /** Something that makes a release is not known yet, so there may be a new one. */
  unsure: boolean;
  /** The generated files of the live release, while the next one's are not known. */
  unknownFiles: string[];
  /** What the last refresh found wrong. */
  drift: string | undefined;
}

export function commandsOf({
  beforeSwitch = [],
  afterSwitch = [],
}: {
  beforeSwitch?: unknown;
  afterSwitch?: unknown;
}): ChangeSummary["commands"] {
  const lines = (when: string, commands: unknown): { when: string; text: string }[] =>
    [commands].flat().map((text) => ({ when, text: String(text) }));
  return [...lines("before the switch", beforeSwitch), ...lines("after the switch", afterSwitch)];
}

function serviceNote(live: Release | undefined, next: boolean): string[] {
  if (next) return [live?.service ? "**The service restarts**, with no downtime" : "A service starts"];
  return live?.service ? ["**The service stops**"] : [];
}

export async function previewOf(
  target: Target,
  order: Order,
  { unsure, unknownFiles, drift }: Doubts,
): Promise<ChangeSummary> {
  requireDeployable(target);
  const seen = await survey(target);
  const { ledger, runPath } = seen;
  const [live] = ledger?.releases ?? [];
  requireOwn(target, runPath, ledger);
  const id = ledger && !unsure ? releaseId(order, ledger) : undefined;
  const served = live && (live.strategy === "inPlace" || !seen.running || runPath === runPathOf(live));
  const repairing = drift !== undefined && drift !== CACHED;
  if (served && live.id === id && !repairing)
    return { notes: ["The live release stays", ...(drift ? ["Turns nginx's cache off for the service"] : [])] };
  requireReady(target, order, seen);
  await requireNothingPublished(target, order, seen);

  const kept = repairing && live?.id === id ? undefined : ledger?.releases.find((release) => release.id === id);
  const dumped = kept ? [] : order.backupDatabases;
  await loginsOf(target, dumped);
  const listOf = async (release: Release | undefined): Promise<Manifest | undefined> =>
    release?.layers.length === 0 ? undefined : release ? manifestOfRelease(target, release) : new Map();
  const before = await listOf(live);
  const after = typeof order.release === "string" ? await listOf(kept) : order.release.manifest;
  // What is shared is only sent the first time.
  const unjudged = [...unknownFiles, ...sharedPaths(order.shared).filter((path) => live?.shared.includes(path))];
  const files = before && after && fileChanges(without(before, unjudged), without(after, unjudged));
  return {
    files,
    commands: commandsOf({ beforeSwitch: kept ? [] : order.beforeSwitch, afterSwitch: order.afterSwitch }),
    notes: [
      ...(kept ? ["Goes back to a kept release"] : live && live.id === id ? ["Repairs the live release"] : []),
      ...(files ? [] : ["The site's first files have no list to compare"]),
      ...(order.strategy === "inPlace" ? ["**The site stops** while its files change"] : []),
      ...(dumped.length > 0 ? ["Dumps its databases first"] : []),
      ...serviceNote(live, kept ? kept.service === true : order.service !== undefined),
    ],
  };
}
