// Finds the object that a state entry points at, and makes sure that it is that object.
import { refuse } from "../errors";
import type { Live } from "../declaration/define";
import { FRESH, type Freshness } from "./inventory";
import type { Job } from "./job";
import { stampOf } from "../state/snapshot";
import { fieldOf, hasIdentity, holds } from "../declaration/values";

/** The objects in the job's place that have the wanted identity. */
export async function withIdentity(job: Job, freshness: Freshness): Promise<Live[]> {
  const [key] = job.declaration.identity;
  const listed = await job.finder.list(job.parent, freshness, key && String(job.wanted[key]));
  return [...listed.values()].filter((live) => hasIdentity(job.declaration, live, job.wanted));
}

/** Reads an object by an id that a person gave, in which a place, or an object with one name, may go by name. */
export async function locateNamed(job: Job, id: string): Promise<Live> {
  const { declaration, finder } = job;
  const [place, own] = finder.split(id.trim());
  job.parent = await finder.requirePlace(place);
  const freshness = job.account.inventory.afterOthers(declaration.type);
  const listed = await finder.list(job.parent, freshness, own);
  const [key, ...otherKeys] = declaration.identity;
  const named =
    key && otherKeys.length === 0
      ? [...listed.values()].filter((live) => hasIdentity(declaration, live, { [key]: own }))
      : [];
  job.ownId = listed.has(own) || named.length !== 1 ? own : named[0]?.id;
  return (
    (await job.look(freshness)) ??
    (await job.look(FRESH)) ??
    refuse(
      `There is no ${job.noun} with the id "${id}".\n\`pulumi-hostkit discover\` lists what exists, with its ids.` +
        (job.phase === "adopt" ? " To make a new one, remove the import option." : ""),
    )
  );
}

/** The object in state, or nothing if it is proven gone. */
export async function locate(job: Job, id: string, purpose: "refresh" | "change"): Promise<Live | undefined> {
  const { declaration, account, finder, book } = job;
  const [placeId, own] = finder.split(book.id ?? id);
  const place = await finder.place(placeId, "id");
  job.ownId = own;
  job.parent = place ?? { id: placeId, name: "" };
  const freshness = account.inventory.afterOthers(declaration.type);
  if (place && book.unconfirmed) job.ownId = (await withIdentity(job, FRESH))[0]?.id ?? own;
  const live = place && (await job.look(freshness));
  const sameAccount = book.account === account.digest || account.formerly.has(book.account ?? "");

  if (!live) {
    if (sameAccount || (place && placeIsFamiliar(job))) return undefined;
    refuse(
      `${job.noun} ${id} was not found, but the settings have changed since it was last seen, so it stays in state.\n` +
        "Check that they lead to the same account. If they do and it is really gone, remove it with `pulumi state delete`.",
    );
  }

  const stamp = stampOf(declaration, job.parent, live);
  const stranger = book.stamp !== undefined && stamp !== book.stamp;
  // In the same account, an id that another object has taken proves that ours is gone.
  if (stranger && sameAccount && purpose === "refresh") return undefined;
  const named = [job.prior, job.wanted, ...job.becoming].some((values) =>
    hasIdentity(declaration, live, values, declaration.recognisedBy),
  );
  const vouched = live.stamp !== undefined || named || (sameAccount && purpose === "refresh");
  if (stranger || !vouched) {
    refuse(
      `The ${job.noun} with the id ${id} is not the one in state, so it was left alone.\n` +
        "Check that the settings lead to the right account or panel. If they do, `pulumi refresh` records what changed.",
    );
  }
  if (book.account) account.formerly.add(book.account);
  return live;
}

function placeIsFamiliar({ declaration, parent, prior }: Job): boolean {
  const argument = declaration.parent?.argument;
  return (
    argument !== undefined &&
    holds(fieldOf(declaration, argument), argument, { id: "", [argument]: parent.name }, prior[argument])
  );
}
