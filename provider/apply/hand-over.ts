// The records of a set trade values when it is edited, and the engine applies that in any order, with the deletes last.
// So a resource that wants what another of its stack is leaving takes that object, and the other finds its own anew.
import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { otherHolders } from "./former-holders";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";
import { claimAlone, claimTo } from "./ownership";

/** One resource at a time in a place decides, and carries out, who has which object. */
export function takingTurns<T>({ declaration, run }: Job, placeId: string, task: () => Promise<T>): Promise<T> {
  return run.exclusively(JSON.stringify([declaration.type, placeId, "hand-over"]), task);
}

/** Whether the stack's state gives the object to another resource, which has not left it in this run. */
export async function isHeldByAnother(job: Job, listed: Live): Promise<boolean> {
  const own = claimTo(job, listed).resource;
  const holders = await otherHolders(job, listed);
  return holders.some(({ resource }) => resource !== own && !job.context.claims.hasMoved(resource));
}

/** Takes over an object that this stack holds under a resource of another type. Returns whether it did. */
export async function takeFromOtherType(job: Job, listed: Live): Promise<boolean> {
  const { alternative, mayTake } = job.declaration;
  const isOurs = alternative
    ? (await otherHolders(job, listed)).some(({ type }) => type === alternative)
    : await mayTake?.(job.account.api, listed, job.wanted, job.run);
  if (!isOurs) return false;
  claimAlone(job, listed);
  job.context.claims.share(claimTo(job, listed));
  return true;
}

/** The objects beside which the wanted one cannot exist. */
export async function inTheWay({ declaration, tracker, wanted }: Job): Promise<Live[]> {
  const clashing = (listed: Live[]): Live[] =>
    listed.filter(
      (live) =>
        live.id !== tracker.ownId && (hasIdentity(declaration, live, wanted) || declaration.handOver?.(live, wanted)),
    );
  return clashing(await tracker.neighbours(ANY_AGE)).length === 0 ? [] : clashing(await tracker.neighbours(FRESH));
}

/** One of these that is this stack's, and that no resource has said that it keeps. */
export async function onOffer(job: Job, candidates: Live[]): Promise<Live | undefined> {
  const isKept = (live: Live): boolean => job.context.claims.conflictingClaim(claimTo(job, live)) !== undefined;
  for (const live of candidates) {
    // The holder may say that it keeps the object while the stack is being read, so that is asked twice.
    if (!isKept(live) && (await isHeldByAnother(job, live)) && !isKept(live)) return live;
  }
  return undefined;
}

export function take(job: Job, live: Live): string {
  job.context.claims.add({ ...claimTo(job, live), taken: true });
  job.tookOver = true;
  job.tracker.assume(live);
  return live.id;
}
