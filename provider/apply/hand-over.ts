// Passes objects between resources. Editing a record set can swap values between its records, and the engine applies
// the steps in any order, with deletes last. So a resource takes over an object that another is giving up, and the
// other finds or creates a new one. Certificates pass between their two types, and files from Folder to File, too.
import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { otherHolders } from "./former-holders";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";
import { claimTo } from "./ownership";

/** Runs one hand-over at a time for each type and place, so that two resources cannot take the same object. */
export function withHandOverLock<T>({ declaration, run }: Job, placeId: string, task: () => Promise<T>): Promise<T> {
  return run.exclusively(JSON.stringify([declaration.type, placeId, "hand-over"]), task);
}

/** Whether another resource of a suitable type still holds the object in state, so that this one may take it. */
export async function isOffered(job: Job, listed: Live): Promise<boolean> {
  const { declaration, account, context, wanted, run } = job;
  const { from, isOffered: ask } = declaration.passing ?? {};
  if (!from) return (await ask?.(account.api, listed, wanted, run)) ?? false;
  const own = claimTo(job, listed).resource;
  return (await otherHolders(job, listed)).some(
    ({ type, resource }) => type === from && resource !== own && !context.claims.hasMoved(resource),
  );
}

/** The existing objects that conflict with the wanted one. */
export async function conflictingObjects({ declaration, tracker, wanted }: Job): Promise<Live[]> {
  const clashes = (live: Live): boolean =>
    live.id !== tracker.ownId &&
    (hasIdentity(declaration, live, wanted) || !!declaration.passing?.blocks?.(live, wanted));
  const isAnyListed = (await tracker.candidatesFor(wanted, ANY_AGE)).some(clashes);
  return isAnyListed ? (await tracker.candidatesFor(wanted, FRESH)).filter(clashes) : [];
}

/** The first candidate that is offered and that no other resource has claimed. */
export async function firstOffered(job: Job, candidates: Live[]): Promise<Live | undefined> {
  const isKept = (live: Live): boolean => job.context.claims.conflictingClaim(claimTo(job, live)) !== undefined;
  for (const live of candidates) {
    // `isOffered` reads the stack, and the holder may claim the object meanwhile, so the claim is checked again.
    if (!isKept(live) && (await isOffered(job, live)) && !isKept(live)) return live;
  }
  return undefined;
}

export function take(job: Job, live: Live): string {
  job.context.claims.add({ ...claimTo(job, live), taken: true });
  job.tookOver = true;
  job.tracker.assume(live);
  return live.id;
}
