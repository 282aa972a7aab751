import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { refuse } from "../errors";
import { changesIdentity } from "../plan/diff";
import { resolveDesired, convergeExisting } from "./converge";
import { makeObject, untilListed } from "./create";
import { inheritMemory } from "./former-holders";
import { conflictingObjects, isOffered, firstOffered, take, withHandOverLock } from "./hand-over";
import type { Job } from "./job";
import { locate } from "./locate";
import { claimAlone, claimTo } from "./ownership";
import { deleteObject } from "./remove";
import { exchangeParts } from "./shared-settings";

export function refuseGone({ tracker }: Job, id: string): never {
  return refuse(`${tracker.noun} ${id} was deleted outside Pulumi.\nRun \`pulumi up --refresh\` to make it again.`);
}

async function change(job: Job, live: Live): Promise<Live> {
  resolveDesired(job, live);
  if (job.declaration.kind === "setting") await exchangeParts(job, live);
  return convergeExisting(job, live);
}

/** Picks the object to update: one that another resource gives up, else the resource's own, else a new one. */
async function objectFor(job: Job, id: string): Promise<Live> {
  const { declaration, tracker, wanted } = job;
  const { metadata } = job.prior;
  const { claims } = job.context;
  const found = await locate(job, id);
  const wasTaken = (): boolean =>
    claims.ofType(declaration.type).some((claim) => claim.taken && claim.id === (metadata.id ?? id));
  if (!found && !wasTaken()) refuseGone(job, id);
  if (found) resolveDesired(job, found);
  const isStillOurs = found && !claims.conflictingClaim(claimTo(job, found)) && !(await isOffered(job, found));
  const own = isStillOurs ? found : undefined;
  if (!own) tracker.ownId = tracker.live = undefined;
  if (own && hasIdentity(declaration, own, wanted)) return own;

  const blockers = await conflictingObjects(job);
  const offered = await firstOffered(job, blockers);
  const twin = blockers.find(
    (live) => hasIdentity(declaration, live, wanted) && claims.conflictingClaim(claimTo(job, live)),
  );
  if (twin) claimAlone(job, twin);
  if (own && !offered) return own;
  if (own) {
    await deleteObject(job, own);
    tracker.finder.amend(tracker.place, own.id, undefined);
  }
  job.notes.becoming = tracker.live = undefined;
  tracker.ownId = offered ? take(job, offered) : await makeObject(job);
  claims.noteMoved(claimTo(job, { id: tracker.ownId }).resource);
  const live = await untilListed(job);
  return offered ? inheritMemory(job, live) : live;
}

export async function update(job: Job, id: string): Promise<Live> {
  const { declaration, prior, request, tracker, context } = job;
  if (!changesIdentity(declaration, prior, request)) return change(job, (await locate(job, id)) ?? refuseGone(job, id));

  return withHandOverLock(job, tracker.finder.split(id)[0], async () => {
    const live = await change(job, await objectFor(job, id));
    context.claims.add(claimTo(job, live));
    return live;
  });
}
