// Finds the object that a state entry points at, and makes sure that it is that object.
import type { Live } from "../declaration/live";
import { fieldOf, hasIdentity, holds } from "../declaration/values";
import { refuse } from "../errors";
import { stampOf } from "../state/snapshot";
import { FRESH } from "./inventory";
import type { Job } from "./job";

/** Finds the place that a new object is to be in. */
export async function enterPlace({ declaration, tracker, wanted }: Job): Promise<void> {
  tracker.place = await tracker.finder.requirePlace(String(wanted[declaration.parent?.argument ?? ""]));
}

/** Reads an object by an id that a user typed. Names may stand in for the place's id and the object's own. */
export async function locateNamed(job: Job, id: string): Promise<Live> {
  const { declaration, tracker } = job;
  const { finder } = tracker;
  const [place, own] = finder.split(id.trim());
  tracker.place = await finder.requirePlace(place);
  const freshness = job.account.inventory.afterOthers(declaration.type);
  const listed = await finder.list(tracker.place, freshness, own);
  const [key, ...otherKeys] = declaration.identity.by;
  const named =
    key && otherKeys.length === 0
      ? [...listed.values()].filter((live) => hasIdentity(declaration, live, { [key]: own }))
      : [];
  tracker.ownId = listed.has(own) || named.length !== 1 ? own : named[0]?.id;
  return (
    (await tracker.look(freshness)) ??
    (await tracker.look(FRESH)) ??
    refuse(
      `There is no ${tracker.noun} with the id "${id}".\n\`pulumi-hostkit discover\` lists what exists, with its ids.` +
        (job.phase === "adopt" ? " To make a new one, remove the import option." : ""),
    )
  );
}

/** The object in state, or nothing if it is proven gone. */
export async function locate(job: Job, id: string): Promise<Live | undefined> {
  const { declaration, account, tracker } = job;
  const { metadata, values } = job.prior;
  const { finder } = tracker;
  const [placeId, own] = finder.split(metadata.id ?? id);
  const place = await finder.place(placeId, "id");
  tracker.ownId = own;
  tracker.place = place ?? { id: placeId, name: "" };
  const freshness = account.inventory.afterOthers(declaration.type);
  if (place && metadata.unconfirmed) tracker.ownId = (await tracker.withIdentity(job.wanted, FRESH))[0]?.id ?? own;
  const live = place && (await tracker.look(freshness));
  const sameAccount = metadata.account === account.digest || account.formerly.has(metadata.account ?? "");

  if (!live) {
    const missingPlaceWarning = !place && sameAccount && declaration.parent?.is.whenMissing;
    if (missingPlaceWarning) job.run.warn(`${declaration.parent?.is.noun} ${placeId} ${missingPlaceWarning}`);
    if (sameAccount || (place && placeMatchesState(job))) return undefined;
    refuse(
      `${tracker.noun} ${id} was not found, but the settings have changed since it was last seen, so it stays in state.\n` +
        "Check that they lead to the same account. If they do and it is really gone, remove it with `pulumi state delete`.",
    );
  }

  const stamp = stampOf(declaration, tracker.place, live);
  const stampDiffers = metadata.stamp !== undefined && stamp !== metadata.stamp;
  // If another object has this id in the same account, ours must have been deleted.
  if (stampDiffers && sameAccount && job.phase === "read") return undefined;
  const named = [values, job.wanted, ...(job.notes.becoming ?? [])].some((identity) =>
    hasIdentity(declaration, live, identity, declaration.identity.lasting),
  );
  const isIdentified = live.stamp !== undefined || named || (sameAccount && job.phase === "read");
  if (stampDiffers || !isIdentified) {
    refuse(
      `The ${tracker.noun} with the id ${id} is not the one in state, so it was left alone.\n` +
        "Check that the settings lead to the right account or panel. If they do, `pulumi refresh` records what changed.",
    );
  }
  if (metadata.account) account.formerly.add(metadata.account);
  return live;
}

function placeMatchesState({ declaration, tracker, prior }: Job): boolean {
  const argument = declaration.parent?.argument;
  return (
    argument !== undefined &&
    holds(fieldOf(declaration, argument), argument, { id: "", [argument]: tracker.place.name }, prior.values[argument])
  );
}
