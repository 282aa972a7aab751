import type { AnyContext, Declaration } from "../declaration/declaration";
import type { Live, Place } from "../declaration/live";
import { displayType } from "../declaration/values";
import { isKind, refuse } from "../errors";
import { suggest } from "../text/suggest";
import type { Account } from "./account";
import { FRESH, type Freshness } from "./inventory";

/** The place of an object that has no parent. */
const TOP: Place = { id: "", name: "" };

/** Finds one type's places and objects in one account. */
export class Finder {
  constructor(
    private readonly declaration: Declaration,
    private readonly account: Account,
  ) {}

  async places(freshness = this.account.inventory.after(this.declaration.parent?.is.type)): Promise<Place[]> {
    const parent = this.declaration.parent?.is;
    if (!parent) return [TOP];
    const { inventory, api } = this.account;
    return [...(await inventory.list(parent.noun, freshness, () => parent.list(api))).values()];
  }

  /** The place with this id or name, or nothing if it is proven gone. */
  async place(reference: string, by: "id" | "any spelling"): Promise<Place | undefined> {
    const parent = this.declaration.parent?.is;
    if (!parent) return TOP;
    const { inventory, api } = this.account;
    if (parent.find) {
      const load = async (): Promise<Place[]> => [await parent.find?.(api, reference)].filter((place) => !!place);
      const found = await inventory.list(`${parent.noun} ${reference}`, inventory.after(parent.type), load);
      return [...found.values()][0];
    }
    const spelt = (spelling: string): boolean => spelling.toLowerCase() === reference.toLowerCase();
    const pick = (places: Place[]): Place | undefined =>
      places.find(({ id }) => id === reference) ??
      (by === "id"
        ? undefined
        : (places.find(({ name }) => spelt(name)) ?? places.find(({ aka }) => aka?.some(spelt))));
    return pick(await this.places()) ?? (by === "id" ? undefined : pick(await this.places(FRESH)));
  }

  async requirePlace(reference: string): Promise<Place> {
    const place = await this.place(reference, "any spelling");
    if (place) return place;
    const names = (await this.places()).map(({ name }) => name);
    const { api, parent } = this.declaration;
    const order = parent?.is.type
      ? "\nIf this program makes it, pass that resource's output, so that it is made first."
      : "";
    return refuse(`${api.title} has no ${parent?.is.noun} "${reference}". ${suggest(reference, names)}${order}`);
  }

  /** Splits a resource's id into its place's and its own. */
  split(id: string): [place: string, own: string] {
    const { parent, type } = this.declaration;
    if (!parent) return ["", id];
    const slash = id.indexOf("/");
    if (slash < 1) refuse(`The id of a ${displayType(type)} reads <${parent.is.noun}>/<id>, which "${id}" does not.`);
    return [id.slice(0, slash), id.slice(slash + 1)];
  }

  idOf(place: Place, ownId: string): string {
    return this.declaration.parent ? `${place.id}/${ownId}` : ownId;
  }

  /** Lists the objects in a place. For a type that cannot be listed, finds only the `sought` one. */
  list(place: Place, freshness: Freshness, sought?: string): Promise<Map<string, Live>> {
    const { inventory, api } = this.account;
    const { list, find } = this.declaration;
    return inventory.list(this.key(place, sought), freshness, async () =>
      find && sought !== undefined ? [await find(api, place, sought)].filter((live) => !!live) : list(api, place),
    );
  }

  /** The whole object, or nothing if a successful list lacks it. */
  async read(id: string, freshness: Freshness, context: AnyContext): Promise<Live | undefined> {
    const listed = (await this.list(context.parent, freshness, id)).get(id);
    if (!listed) return undefined;
    try {
      const detail = await this.declaration.detail?.(this.account.api, listed, context);
      return this.inPlace(context.parent, { ...listed, ...detail, aka: { ...listed.aka, ...detail?.aka } });
    } catch (error) {
      if (isKind(error, "refused", "garbled") && !(await this.list(context.parent, FRESH, id)).has(id))
        return undefined;
      throw error;
    }
  }

  /** Adds the argument that names the place, in all its spellings. */
  inPlace(place: Place, live: Live): Live {
    const argument = this.declaration.parent?.argument;
    if (!argument) return live;
    return { ...live, [argument]: place.name, aka: { ...live.aka, [argument]: [place.id, ...(place.aka ?? [])] } };
  }

  amend(place: Place, id: string, live: Live | undefined): void {
    this.account.inventory.amend(this.key(place, id), id, live);
  }

  forget(place: Place, id: string | undefined): void {
    this.account.inventory.forget(this.key(place, id));
  }

  private key(place: Place, id: string | undefined): string {
    return JSON.stringify([this.declaration.type, place.id, this.declaration.find && id]);
  }
}
