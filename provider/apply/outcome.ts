// What a create or an update leaves in state. Once an id exists, no failure loses it.
import type { Live } from "../declaration/live";
import { finishedEntry, type Outcome, unfinishedEntry } from "../state/entry";
import type { Stored } from "../state/format";
import type { Job } from "./job";

/** A failure after which the engine must save the resource, so that the next `up` carries on. */
export class Unfinished extends Error {
  constructor(
    cause: unknown,
    readonly id: string,
    readonly type: string,
    readonly stored: Stored,
  ) {
    super("The operation did not finish", { cause });
  }
}

export function outcomeOf(job: Job): Outcome {
  const { declaration, phase, request, prior, wanted, tracker, notes, entry, account } = job;
  const found = { place: tracker.place, learnt: notes.learnt, memo: notes.stored };
  return { declaration, phase, request, prior, wanted, ...found, marks: { entry, account: account.digest } };
}

/** Runs `work` and builds the state entry, also after a failure. `knownId` is Pulumi's id, which no update changes. */
export async function withStateEntry(
  job: Job,
  knownId: string | undefined,
  work: () => Promise<Live>,
): Promise<Stored> {
  const { tracker } = job;
  const withId = (entry: Stored): Stored => {
    if (knownId !== undefined && knownId !== tracker.id) entry.metadata.id = tracker.id;
    return entry;
  };
  try {
    const live = await work();
    tracker.finder.amend(tracker.place, live.id, live);
    return withId(finishedEntry(outcomeOf(job), live));
  } catch (error) {
    tracker.invalidateCache();
    if (job.unconfirmed) tracker.ownId = `unconfirmed-${job.entry}`;
    const madeOrFound = job.phase === "create" && job.declaration.kind === "object";
    if (tracker.ownId === undefined || (job.operation.writes === 0 && !madeOrFound)) throw error;
    const entry = withId(unfinishedEntry(outcomeOf(job), tracker.live));
    if (job.unconfirmed) entry.metadata.unconfirmed = true;
    throw new Unfinished(error, knownId ?? tracker.id, job.declaration.type, entry);
  }
}
