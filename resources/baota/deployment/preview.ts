// What a deployment would do, for a reviewer. It only reads.
import { fileChanges, type Manifest, without } from "../../../provider/bundle/manifest";
import type { ChangeSummary } from "../../../provider/declaration";
import { CACHED, isLightDrift } from "./checks/drift";
import { requireDeployable, requireNothingPublished, requireOwn, requireReady } from "./checks/refusals";
import { requireAble } from "./checks/requirements";
import { survey } from "./checks/survey";
import { withHold } from "./hold";
import { runPathOf, sharedPaths } from "./layout";
import type { Background, Release } from "./ledger/format";
import { releaseIdOf } from "./ledger/release-id";
import { loginsOf } from "./release/database-dumps";
import { manifestOfRelease } from "./release/verify";
import { backgroundFor, type DeploySpec } from "./spec";
import type { Target } from "./target";

export interface Uncertainty {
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

/** Their names are plain words, so they are safe in Markdown. */
export function workerNotes(
  before: Background | undefined,
  after: Background | undefined,
  { isSwitch, drift = "" }: { isSwitch: boolean; drift?: string | undefined },
): string[] {
  const [old, next] = [before?.workers ?? {}, after?.workers ?? {}];
  function fateOf(name: string): string {
    const [was, will] = [old[name], next[name]];
    if (!was?.count) return will?.count ? "Workers start" : "";
    if (!will?.count) return "**Workers stop**";
    const isAltered = was.command !== will.command || was.graceSeconds !== will.graceSeconds;
    if (isSwitch || isAltered || drift.includes(`worker ${name} `)) return "**Workers restart**";
    return was.count === will.count ? "" : "Workers change in number";
  }
  const names = Object.keys({ ...old, ...next }).sort();
  return [...new Set(names.map(fateOf))]
    .filter(Boolean)
    .map((fate) => `${fate}: ${names.flatMap((name) => (fateOf(name) === fate ? `\`${name}\`` : [])).join(", ")}`);
}

export async function previewOf(
  target: Target,
  declared: DeploySpec,
  { unsure, unknownFiles, drift }: Uncertainty,
): Promise<ChangeSummary> {
  requireDeployable(target);
  const seen = await survey(target);
  const { ledger, runPath } = seen;
  const [live] = ledger?.releases ?? [];
  requireOwn(target, runPath, ledger);
  const spec = withHold(declared, ledger);
  const id = ledger && (!unsure || spec.hold) ? releaseIdOf(spec, ledger) : undefined;
  const served = live && (live.strategy === "inPlace" || !seen.running || runPath === runPathOf(live));
  const repairing = drift !== undefined && !isLightDrift(drift);
  if (served && live.id === id && !repairing)
    return {
      notes: [
        spec.hold ? "**The site is held by a rollback**, so the live release stays" : "The live release stays",
        ...(drift === CACHED ? ["Turns nginx's cache off for the service"] : []),
        ...workerNotes(live.background, backgroundFor(spec, live), { isSwitch: false, drift }),
      ],
    };
  requireReady(target, spec, seen);
  await requireNothingPublished(target, spec, seen);
  await requireAble(target, spec, ledger);

  const kept = repairing && live?.id === id ? undefined : ledger?.releases.find((release) => release.id === id);
  const dumped = kept ? [] : spec.backupDatabases;
  await loginsOf(target, dumped);
  const listOf = async (release: Release | undefined): Promise<Manifest | undefined> => {
    if (!release) return new Map();
    return release.layers.length > 0 ? manifestOfRelease(target, release) : undefined;
  };
  const before = await listOf(live);
  const after = spec.source.kind === "rollback" ? await listOf(kept) : spec.source.bundle.manifest;
  // What is shared is only sent the first time.
  const unjudged = [...unknownFiles, ...sharedPaths(spec.shared).filter((path) => live?.shared.includes(path))];
  const files = before && after && fileChanges(without(before, unjudged), without(after, unjudged));
  return {
    files,
    commands: commandsOf({ beforeSwitch: kept ? [] : spec.beforeSwitch, afterSwitch: spec.afterSwitch }),
    notes: [
      ...(ledger?.hold && !spec.hold ? ["Ends the hold of a rollback"] : []),
      ...(kept ? ["Goes back to a kept release"] : []),
      ...(!kept && live && live.id === id ? ["Repairs the live release"] : []),
      ...(files ? [] : ["The site's first files have no list to compare"]),
      ...(spec.strategy === "inPlace" ? ["**The site stops** while its files change"] : []),
      ...(dumped.length > 0 ? ["Dumps its databases first"] : []),
      ...serviceNote(live, kept ? kept.service === true : spec.service !== undefined),
      ...workerNotes(live?.background, backgroundFor(spec, kept), { isSwitch: true }),
    ],
  };
}
