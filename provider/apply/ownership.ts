// A matching name does not prove ownership. These checks stop a create from taking or duplicating an object.
import type { Live } from "../declaration/live";
import { messageOf, refuse } from "../errors";
import { autoNamed, isRandom, namerFor } from "../state/names";
import { stampOf } from "../state/snapshot";
import { type Claim, claimOf } from "./claims";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";

function importLine({ tracker }: Job, { id }: Live): string {
  return `the resource option { import: ${JSON.stringify(tracker.finder.idOf(tracker.place, id))} }`;
}

export function describeWanted({ declaration, tracker, wanted }: Job): string {
  const names = [declaration.parent?.argument ?? "", ...declaration.identity.by].filter(
    (name) => wanted[name] !== undefined,
  );
  return `${tracker.noun} (${names.map((name) => `${name} ${JSON.stringify(wanted[name])}`).join(", ")})`;
}

/** Whether the name was drawn at random for this create, so that an object with that name must be ours. */
export function hasUniqueName({ request, context }: Job): boolean {
  return request.options.autoName !== undefined && isRandom(context.naming);
}

export function refuseExisting(job: Job, existing: Live): never {
  const { type, identity, parent } = job.declaration;
  const conflict = job.context.claims.conflictingClaim(claimTo(job, existing));
  if (conflict && conflict.type !== type) refuseSecondHolder(job, existing, conflict);
  const distinct =
    autoNamed(job.declaration)?.argument ??
    (identity.by.filter((name) => name in job.wanted).join(" or ") || parent?.argument);
  return refuse(
    `The ${describeWanted(job)} exists already, so none was created.\n` +
      `If nothing else manages it, adopt it with ${importLine(job, existing)}\n` +
      `For a separate one, give this resource another ${distinct}.\n` +
      "If you renamed this resource, use the aliases option. If you are replacing it, set deleteBeforeReplace: true.",
  );
}

/** The job's claim to an object. `live` may come straight from a listing, without details. */
export function claimTo({ declaration, tracker, entry, request }: Job, live: Live): Claim {
  const stamp = stampOf(declaration, tracker.place, tracker.finder.inPlace(tracker.place, live));
  return claimOf(declaration, tracker.finder.idOf(tracker.place, live.id), { entry, stamp }, request);
}

function refuseSecondHolder({ tracker }: Job, live: Live, holder: Claim): never {
  return refuse(
    `${tracker.noun} ${tracker.finder.idOf(tracker.place, live.id)} is managed by the resource "${holder.label}" already, and two must never hold one object.\n` +
      "Remove one of the two. To read it without managing it, use the class's get().",
  );
}

/** Claims the object, or refuses if another resource of this program has claimed it. */
export function claimAlone(job: Job, live: Live): void {
  const { claims } = job.context;
  const claim = claimTo(job, live);
  const conflict = claims.conflictingClaim(claim);
  if (conflict) refuseSecondHolder(job, live, conflict);
  claims.add(claim);
}

/**
 * A killed run saves no id, and the next run draws a new name, which would create a duplicate. So if an object's name
 * resembles this resource's names, the stack's state is searched for a pending create with that name.
 */
export async function refuseRepeatedCreate(job: Job): Promise<void> {
  const { declaration, tracker, context } = job;
  const named = autoNamed(declaration);
  if (!named || !hasUniqueName(job)) return;
  const namer = namerFor(job.request, named.style, context.naming);
  const nameOf = (live: Live): string => String(live[named.argument]);
  const alike = (listed: Live[]): Live[] =>
    listed.filter((live) => namer.resembles(nameOf(live)) && nameOf(live) !== context.before?.values[named.argument]);
  if (alike(await tracker.neighbours(ANY_AGE)).length === 0) return;

  const candidates = alike(await tracker.neighbours(FRESH));
  const fitting = candidates.filter((live) => namer.fits(nameOf(live)));
  const stop = (live: Live, reason: string, otherwise: string): never =>
    refuse(
      `The ${job.tracker.noun} "${nameOf(live)}" ${reason}, so no second one was created.\n` +
        `To carry on with it, add ${importLine(job, live)}\n` +
        "To start afresh, or if that run was replacing an object, delete it in the panel.\n" +
        `For a separate one, give this resource a ${named.argument}${otherwise}.`,
    );
  const record = await context.readStack().catch((error: unknown) => {
    const reason = `may be left from a run that was cut short, and the stack's state cannot be read to tell (${messageOf(error)})`;
    return fitting[0] && stop(fitting[0], reason, "");
  });
  if (!record) return;

  const { type } = declaration;
  const unheld = (live: Live): boolean =>
    !record.entries.some((held) => held.type === type && held.id === tracker.finder.idOf(tracker.place, live.id));
  const begun = (live: Live): boolean =>
    record.begun.some(({ urn, name }) => urn.endsWith(context.urnEnd ?? "") && name === nameOf(live));
  const left = candidates.find((live) => unheld(live) && begun(live));
  if (left) stop(left, "was made by a run that was cut short", ", or run `pulumi refresh --clear-pending-creates`");
  for (const live of fitting.filter(unheld)) {
    job.run.progress(
      `"${nameOf(live)}" (${live.id}) is not in this stack, so it is left alone and a separate one is made`,
    );
  }
}
