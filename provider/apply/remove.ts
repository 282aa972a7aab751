import type { Live } from "../declaration/live";
import { isKind, refuse } from "../errors";
import { inRounds } from "../http/rounds";
import { lastDeclared } from "../state/omitted";
import { type Claim, claimOf } from "./claims";
import { converge } from "./converge";
import { FRESH } from "./inventory";
import type { Job } from "./job";
import { locate } from "./locate";
import { claimTo } from "./ownership";
import { notePartsOfOthers } from "./shared-settings";
import { refuseIfUnchangedWants, refuseIfUnfinishedWants } from "./still-declared";

/** The claims of other resources that stay in the program and take this object over. */
function successorsOf(job: Job, id: string): Claim[] {
  const { declaration, prior, tracker } = job;
  const { metadata } = prior;
  const own = tracker.live ? claimTo(job, tracker.live) : claimOf(declaration, id, metadata, lastDeclared(prior));
  return job.context.claims.successorsOf(own, metadata.account);
}

async function passOn(job: Job, id: string, successors: Claim[]): Promise<void> {
  const { prior, tracker, run } = job;
  const lackingNotes = successors.find(({ missedInheritance }) => missedInheritance);
  if (lackingNotes && Object.keys(prior.memo).length > 0) {
    refuse(
      `${tracker.noun} ${id} stays in state, because "${lackingNotes.label}" took it over while the stack could not be read, and lacks what this resource remembers of it.\n` +
        "Undo the change and run `pulumi up`. Then make it again, with the aliases option or once `pulumi stack export` works.",
    );
  }
  // The departing resource may have changed the object in a failed run, before the program was reverted.
  for (const { unchanged } of successors) await unchanged?.repair();
  const [{ label, adopted }] = successors as [Claim];
  if (label !== prior.label) run.progress(`${id} was not deleted: the resource "${label}" manages it`);
  else if (adopted && !prior.metadata.unconfirmed)
    run.warn(`${id} was not replaced, because the resource has the import option. Remove that first`);
}

export function deleteObject({ declaration, account, tracker, run }: Job, first: Live): Promise<void> {
  return inRounds(async (again) => {
    const live = again ? await tracker.look(FRESH) : first;
    if (!live) return;
    await declaration.delete?.(account.api, live, run).catch(async (error: unknown) => {
      // The object may have been deleted since it was listed. Vendors word that error differently, so look again.
      if (!isKind(error, "refused") || (await tracker.look(FRESH).catch(() => live))) throw error;
    });
  });
}

/** Puts back the parts that no other resource declares. */
async function restoreSetting(job: Job, live: Live): Promise<void> {
  const { declaration, notes, partsOfOthers } = job;
  await notePartsOfOthers(job, live);
  const originals = Object.entries(notes.original ?? {}).filter(([name]) => !partsOfOthers.has(name));
  if (originals.length === 0 && partsOfOthers.size > 0) return;
  notes.original = Object.fromEntries(originals);
  if (declaration.delete) return deleteObject(job, live);
  const fixed = Object.entries(job.wanted).filter(([name]) => declaration.inputs[name]?.change === "replaces");
  job.wanted = { ...Object.fromEntries(fixed), ...notes.original };
  await converge(job, live);
}

async function removeLocated(job: Job, id: string, live: Live): Promise<void> {
  refuseIfUnfinishedWants(job, live);
  const successors = successorsOf(job, id);
  if (successors.length > 0) await passOn(job, id, successors);
  if (job.declaration.kind === "setting") return restoreSetting(job, live);
  if (successors.length > 0) return;
  await refuseIfUnchangedWants(job, live);
  await deleteObject(job, live);
  job.tracker.finder.amend(job.tracker.place, live.id, undefined);
}

export async function remove(job: Job, id: string): Promise<void> {
  const { declaration, tracker, prior, context } = job;
  const successors = successorsOf(job, prior.metadata.id ?? id);
  // The successor may have renamed the object, and `locate` would then refuse it, so the look-up is skipped.
  const passesWhole = successors.length > 0 && declaration.kind !== "setting" && context.unfinished().length === 0;
  if (passesWhole) return passOn(job, id, successors);
  try {
    const live = await locate(job, id);
    if (live) await removeLocated(job, id, live);
    if (declaration.kind !== "object") tracker.invalidateCache();
  } catch (error) {
    tracker.invalidateCache();
    throw error;
  }
}
