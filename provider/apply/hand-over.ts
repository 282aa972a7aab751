// The records of a set trade values when it is edited, and the engine applies that in any order, with the deletes last.
// So a resource that wants what another of its stack is leaving takes that object, and the other finds its own anew.
// A certificate passes between its two types in the same way, and a file from a Folder to a File.
import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { otherHolders } from "./former-holders";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";
import { claimTo } from "./ownership";

/** One resource at a time in a place decides, and carries out, who has which object. */
export function takingTurns<T>({ declaration, run }: Job, placeId: string, task: () => Promise<T>): Promise<T> {
  return run.exclusively(JSON.stringify([declaration.type, placeId, "hand-over"]), task);
}

/** Whether another resource of the stack has the object, has not left it in this run, and is one from which it can pass. */
export async function isOffered(job: Job, listed: Live): Promise<boolean> {
  const { declaration, account, context, wanted, run } = job;
  const { from, isOffered: ask } = declaration.passing ?? {};
  if (!from) return (await ask?.(account.api, listed, wanted, run)) ?? false;
  const own = claimTo(job, listed).resource;
  return (await otherHolders(job, listed)).some(
    ({ type, resource }) => type === from && resource !== own && !context.claims.hasMoved(resource),
  );
}

/** The objects beside which the wanted one cannot exist. */
export async function inTheWay({ declaration, tracker, wanted }: Job): Promise<Live[]> {
  const clashes = (live: Live): boolean =>
    live.id !== tracker.ownId &&
    (hasIdentity(declaration, live, wanted) || !!declaration.passing?.blocks?.(live, wanted));
  const isAnyListed = (await tracker.candidatesFor(wanted, ANY_AGE)).some(clashes);
  return isAnyListed ? (await tracker.candidatesFor(wanted, FRESH)).filter(clashes) : [];
}

/** One of these that is offered, and that no resource has said that it keeps. */
export async function onOffer(job: Job, candidates: Live[]): Promise<Live | undefined> {
  const isKept = (live: Live): boolean => job.context.claims.conflictingClaim(claimTo(job, live)) !== undefined;
  for (const live of candidates) {
    // The holder may say that it keeps the object while the stack is being read, so that is asked twice.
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
