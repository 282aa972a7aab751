import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { refuse } from "../errors";
import { changesIdentity } from "../plan/diff";
import { aimAt, converge } from "./converge";
import { makeObject, untilListed } from "./create";
import { claimOn, inTheWay, isHeldByAnother, onOffer, take, takingTurns } from "./hand-over";
import { ANY_AGE } from "./inventory";
import type { Job } from "./job";
import { locate } from "./locate";
import { claimAlone } from "./ownership";
import { deleteObject } from "./remove";

/** So that the object is found again under a new id, and one that has that identity already is not taken for it. */
async function noteNextIdentity({ declaration, notes, tracker, wanted }: Job, live: Live): Promise<void> {
  const next = Object.fromEntries(declaration.identity.by.map((name) => [name, wanted[name]]));
  const becoming = [...(notes.becoming ?? []).slice(-3), next];
  notes.bystanders = (await tracker.neighbours(ANY_AGE))
    .filter((other) => other.id !== live.id && becoming.some((identity) => hasIdentity(declaration, other, identity)))
    .map(({ id }) => id);
  notes.becoming = becoming;
}

export function refuseGone({ tracker }: Job, id: string): never {
  return refuse(`${tracker.noun} ${id} was deleted outside Pulumi.\nRun \`pulumi up --refresh\` to make it again.`);
}

async function change(job: Job, live: Live): Promise<Live> {
  aimAt(job, live);
  if (job.declaration.identity.idMayChange) await noteNextIdentity(job, live);
  const result = await converge(job, live);
  job.notes.becoming = job.notes.bystanders = undefined;
  return result;
}

/** The object to change: one that another resource is leaving, else its own, else a new one if its own was taken. */
async function objectFor(job: Job, id: string): Promise<Live> {
  const { declaration, tracker, wanted, book, surroundings } = job;
  const { claims } = surroundings;
  const found = await locate(job, id);
  if (!found && !claims.wasTaken(declaration.type, book.id ?? id)) refuseGone(job, id);
  if (found) aimAt(job, found);
  const own = found && !claims.rivalOf(claimOn(job, found)) && !(await isHeldByAnother(job, found)) ? found : undefined;
  if (!own) tracker.ownId = tracker.live = undefined;
  if (own && hasIdentity(declaration, own, wanted)) return own;

  const blockers = await inTheWay(job);
  const offered = await onOffer(job, blockers);
  const twin = blockers.find((live) => hasIdentity(declaration, live, wanted) && claims.rivalOf(claimOn(job, live)));
  if (twin) claimAlone(job, tracker.finder.inPlace(tracker.place, twin));
  if (own && !offered) return own;
  if (own) {
    await deleteObject(job, own);
    tracker.finder.amend(tracker.place, own.id, undefined);
  }
  job.notes.becoming = tracker.live = undefined;
  tracker.ownId = offered ? take(job, offered) : await makeObject(job);
  claims.noteMoved(claimOn(job, { id: tracker.ownId }).resource);
  return untilListed(job);
}

export async function update(job: Job, id: string): Promise<Live> {
  const { declaration, prior, inputs, tracker, surroundings } = job;
  if (!declaration.handOver || !changesIdentity(declaration, prior, inputs))
    return change(job, (await locate(job, id)) ?? refuseGone(job, id));

  return takingTurns(job, tracker.finder.split(id)[0], async () => {
    const live = await change(job, await objectFor(job, id));
    surroundings.claims.add(claimOn(job, live));
    return live;
  });
}
