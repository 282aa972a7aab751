// The records of a set trade values when it is edited, and the engine applies that in any order, with the deletes last.
// So a resource that wants what another of its stack is leaving takes that object, and the other finds its own anew.
import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import type { Claim } from "./claims";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job, StackRecord } from "./job";
import { claimTo } from "./ownership";

/** One resource at a time in a place decides, and carries out, who has which object. */
export function takingTurns<T>({ declaration, run }: Job, placeId: string, task: () => Promise<T>): Promise<T> {
  return run.exclusively(JSON.stringify([declaration.type, placeId, "hand-over"]), task);
}

export function claimOn(job: Job, listed: Live): Claim {
  return claimTo(job, job.tracker.finder.inPlace(job.tracker.place, listed));
}

/** Whether the stack's state gives the object to another resource, which has not left it in this run. */
export async function isHeldByAnother(job: Job, listed: Live): Promise<boolean> {
  const { declaration, surroundings } = job;
  const { held = [] } = await surroundings.readStack().catch((): Partial<StackRecord> => ({}));
  const claim = claimOn(job, listed);
  return held.some(
    (entry) =>
      entry.type === declaration.type &&
      entry.id === claim.id &&
      (entry.stamp ?? claim.stamp) === claim.stamp &&
      entry.resource !== undefined &&
      entry.resource !== claim.resource &&
      !surroundings.claims.hasMoved(entry.resource),
  );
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
  const isKept = (live: Live): boolean => job.surroundings.claims.rivalOf(claimOn(job, live)) !== undefined;
  for (const live of candidates) {
    // Reading the state takes a while, in which its holder may speak.
    if (!isKept(live) && (await isHeldByAnother(job, live)) && !isKept(live)) return live;
  }
  return undefined;
}

export function take(job: Job, live: Live): string {
  job.surroundings.claims.add({ ...claimOn(job, live), taken: true });
  job.tookOver = true;
  job.tracker.assume(live);
  return live.id;
}
