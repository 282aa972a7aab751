// Tries one step of a previewed plan on a read-only job, as far as it goes without a write, a wait or an unknown value.
import type { ChangeSummary } from "../declaration/definition";
import type { Bag, Live } from "../declaration/live";
import { hasUnknown } from "../declaration/values";
import { mismatches } from "../state/snapshot";
import { adopt } from "./adopt";
import { resolveDesired } from "./converge";
import { findSetting } from "./create";
import { takeFromOtherType } from "./hand-over";
import { ANY_AGE } from "./inventory";
import type { Job } from "./job";
import { enterPlace, locate } from "./locate";
import { refuseExisting } from "./ownership";
import { takeBack } from "./take-back";
import { refuseGone } from "./update";

export type PlannedStep = { op: "create" | "replace" } | { op: "update"; id: string };

export interface RehearsalResult {
  /** For an adoption: what the vendor has for each argument that it would change. */
  overwrites?: Bag;
  outline?: ChangeSummary;
}

/** The arguments, of which an unknown one ends the rehearsal as soon as it is read. */
function tripwired(job: Job, unknown: string[]): Bag {
  const wanted = { ...job.wanted };
  const get = (): never => {
    job.cameToWait = true;
    throw new Error("A rehearsal does not guess");
  };
  for (const name of unknown) Object.defineProperty(wanted, name, { enumerable: true, get });
  return wanted;
}

function overwritesOf({ declaration, wanted }: Job, live: Live, unknown: string[]): Bag {
  const doubtful = unknown.filter((name) => live[name] !== undefined && declaration.inputs[name]?.change !== "local");
  return Object.fromEntries(
    [...mismatches(declaration, live, wanted, "inPlace"), ...doubtful].map((name) => [name, live[name]]),
  );
}

async function requireRoom(job: Job, unknown: string[]): Promise<void> {
  const { identity, handOver, alternative } = job.declaration;
  // An object that is in the way may be passed on by the resource that has it.
  if (identity.anonymous || handOver || alternative || identity.by.some((name) => unknown.includes(name))) return;
  const { tracker, context } = job;
  const existing = (await tracker.withIdentity(job.wanted, ANY_AGE)).find(
    ({ id }) => tracker.finder.idOf(tracker.place, id) !== context.replacedId,
  );
  if (existing && !(await takeFromOtherType(job, existing))) refuseExisting(job, existing);
}

/** The object that the step would converge, if it exists already. */
async function reach(
  job: Job,
  step: PlannedStep,
  unknown: string[],
  result: RehearsalResult,
): Promise<Live | undefined> {
  const { declaration, tracker } = job;
  const imported = job.inputs.__options?.import;
  if (step.op === "update") {
    const live = (await locate(job, step.id)) ?? refuseGone(job, step.id);
    resolveDesired(job, live);
    return live;
  }
  if (imported !== undefined) {
    const live = await adopt(job, imported);
    result.overwrites = overwritesOf(job, live, unknown);
    return live;
  }
  const needed = [declaration.parent?.argument, ...(declaration.kind === "object" ? [] : declaration.identity.by)];
  if (unknown.some((name) => needed.includes(name))) return undefined;
  await enterPlace(job);
  const replacedEarlier = await takeBack(job);
  if (replacedEarlier) return replacedEarlier;
  if (declaration.kind !== "object") {
    tracker.ownId = await findSetting(job);
    return tracker.reread();
  }
  if (step.op === "create" || job.context.replacedId !== undefined) await requireRoom(job, unknown);
  if (declaration.preview) result.outline = await declaration.preview(job.account.api, undefined, job.wanted, job.run);
  job.wanted = tripwired(job, unknown);
  await declaration.create?.(job.account.api, job.wanted, job.run);
  return undefined;
}

/** Throws what would stop the step. What it has seen until then is in `result`. */
export async function dryRun(job: Job, step: PlannedStep, result: RehearsalResult): Promise<void> {
  const { declaration, account, operation, run } = job;
  job.rehearsing = operation.readOnly = true;
  const unknown = Object.keys(job.wanted).filter((name) => hasUnknown(job.wanted[name]));
  job.unknown = unknown;
  for (const name of unknown) delete job.wanted[name];
  try {
    const live = await reach(job, step, unknown, result);
    if (!live) return;
    if (declaration.preview) result.outline = await declaration.preview(account.api, live, job.wanted, run);
    else await declaration.converge?.(account.api, live, (job.wanted = tripwired(job, unknown)), run);
  } catch (error) {
    // Not told by the error, which the declaration may have reworded.
    if (!job.cameToWait && operation.writes === 0) throw error;
  }
}
