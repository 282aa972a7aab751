// Asks, reading only, whether a step could be carried out. It finds the object as the step would, and then runs the
// declaration's `precheck` and `preview`. Arguments that are not known yet are left out.
import type { ChangeSummary } from "../declaration/definition";
import type { Bag, Live } from "../declaration/live";
import { hasUnknown } from "../declaration/values";
import type { Stored } from "../state/format";
import { mismatches } from "../state/snapshot";
import { adopt } from "./adopt";
import { precheck, resolveDesired } from "./converge";
import { findSetting } from "./create";
import { isOffered } from "./hand-over";
import { ANY_AGE } from "./inventory";
import type { Job } from "./job";
import { enterPlace, locate } from "./locate";
import { refuseExisting } from "./ownership";
import { takeBack } from "./take-back";
import { refuseGone } from "./update";

export type PlannedStep = { op: "create" | "replace" } | { op: "update"; id: string; prior: Stored };

export interface RehearsalResult {
  /** For an adoption: what the vendor has for each argument that it would change. */
  overwrites?: Bag;
  summary?: ChangeSummary;
}

function overwritesOf({ declaration, wanted, unknown }: Job, live: Live): Bag {
  const mayDiffer = unknown.filter((name) => live[name] !== undefined && declaration.inputs[name]?.change !== "local");
  const names = [...mismatches(declaration, live, wanted, "inPlace"), ...mayDiffer];
  return Object.fromEntries(names.map((name) => [name, live[name]]));
}

async function refuseIfTaken(job: Job): Promise<void> {
  const { declaration, tracker, context, unknown } = job;
  const { identity, passing } = declaration;
  // Only the real run can tell whether another resource will give up the object, so passing types are skipped.
  if (identity.anonymous || passing?.from || identity.by.some((name) => unknown.includes(name))) return;
  const isReplaced = ({ id }: Live): boolean => tracker.finder.idOf(tracker.place, id) === context.replacedId;
  const existing = (await tracker.withIdentity(job.wanted, ANY_AGE)).find((live) => !isReplaced(live));
  if (existing && !(await isOffered(job, existing))) refuseExisting(job, existing);
}

/** The object that a new resource would come to hold, if it exists already. */
async function existingObjectFor(job: Job, { op }: PlannedStep): Promise<Live | undefined> {
  await enterPlace(job);
  const replacedEarlier = await takeBack(job);
  if (replacedEarlier) return replacedEarlier;
  if (job.declaration.kind !== "object") {
    job.tracker.ownId = await findSetting(job);
    return job.tracker.reread();
  }
  // With --replace the old id is unknown, and the object being replaced would be mistaken for a conflict.
  if (op === "create" || job.context.replacedId !== undefined) await refuseIfTaken(job);
  return undefined;
}

export async function rehearse(job: Job, step: PlannedStep, result: RehearsalResult): Promise<void> {
  const { declaration, account, request, wanted, unknown, run } = job;
  unknown.push(...Object.keys(wanted).filter((name) => hasUnknown(wanted[name])));
  for (const name of unknown) delete wanted[name];

  const locating = [declaration.parent?.argument, ...(declaration.kind === "object" ? [] : declaration.identity.by)];
  let live: Live | undefined;
  if (step.op === "update") {
    live = (await locate(job, step.id)) ?? refuseGone(job, step.id);
    resolveDesired(job, live);
  } else if (request.options.import !== undefined) {
    live = await adopt(job, request.options.import);
    result.overwrites = overwritesOf(job, live);
  } else if (unknown.some((name) => locating.includes(name))) return;
  else live = await existingObjectFor(job, step);

  await precheck(job, live);
  result.summary = await declaration.preview?.(account.api, live, wanted, run);
}
