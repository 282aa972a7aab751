import type { Agenda } from "../core/agenda";
import { refuse } from "../core/refusal";
import type { World } from "../core/simulator";
import type { Catalog } from "./catalog";
import type { LunanodeDialect } from "./dialects";
import type { LunanodeState } from "./state";

export type BootFailure = "error" | "noFloatingIp";

/** What all accounts share. */
export interface Cloud {
  world: World;
  dialect: LunanodeDialect;
  agenda: Agenda;
  catalog: Catalog;
  nextId(): string;
  nextAddress(): string;
  /** While set, boots that would have ended wait here. */
  heldBoots?: (() => void)[];
  bootFailures: BootFailure[];
  imageFailures: number;
  resizeFailures: number;
}

/** One authenticated request. */
export interface Call {
  cloud: Cloud;
  state: LunanodeState;
  params: Params;
}

/** The fields beside `success`, or raw bytes. A number goes out as the dialect says, and so does `undefined`. */
export type Result = Record<string, unknown> | Buffer | void;
export type Actions = Record<string, (call: Call) => Result>;

export { refuse };

export class Params {
  constructor(private readonly values: Record<string, string>) {}

  /** An empty string is a value, not an omission: it fails whatever check follows. */
  optional(name: string): string | undefined {
    return this.values[name];
  }

  required(name: string): string {
    return this.values[name] || refuse(`required parameter ${name} not set`);
  }

  integer(name: string, min: number, max = 2 ** 31 - 1): number {
    const text = this.required(name);
    return /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : refuse(`invalid ${name}`);
  }

  optionalInteger(name: string, min: number, max?: number): number | undefined {
    return this.optional(name) === undefined ? undefined : this.integer(name, min, max);
  }

  oneOf<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const value = this.required(name);
    return choices.find((choice) => choice === value) ?? refuse(`invalid ${name}`);
  }

  flag(name: string): boolean {
    return this.values[name] === "yes";
  }

  list(name: string): string[] {
    return this.values[name]?.split(",") ?? [];
  }

  pick(names: string[]): Record<string, string> {
    return Object.fromEntries(Object.entries(this.values).filter(([name]) => names.includes(name)));
  }
}

export function lookUp<Item>(items: Map<string, Item>, id: string, kind: string): Item {
  return items.get(id) ?? refuse(`invalid ${kind}`);
}

/** From one region, the objects of another do not exist. */
export function lookUpIn<Item extends { region: string }>(
  region: string,
  items: Map<string, Item>,
  id: string,
  kind: string,
): Item {
  const item = items.get(id);
  return item?.region === region ? item : refuse(`invalid ${kind}`);
}

export function isOpen(cloud: Cloud, region: string): boolean {
  return Object.hasOwn(cloud.catalog.regions, region) && (cloud.dialect.regions === "all" || region === "toronto");
}

export function regionOf({ cloud, params }: Call, name = "region"): string {
  const region = params.required(name);
  return isOpen(cloud, region) ? region : refuse("invalid region");
}

/** The test for a list whose `region` is optional. */
export function regionFilter(call: Call): (item: { region: string }) => boolean {
  const wanted = call.params.optional("region") === undefined ? undefined : regionOf(call);
  return ({ region }) => (wanted ? region === wanted : isOpen(call.cloud, region));
}

/** Runs `work` after that share of the time that asynchronous work takes. */
export function later(cloud: Cloud, work: () => void, share = 1): void {
  cloud.agenda.after(cloud.world.asyncMs * share, work);
}

/** The reply of a create that is not known to give its id. */
export function perhapsId(cloud: Cloud, key: string, id: string): Result {
  return cloud.dialect.createReturnsId ? { [key]: /^\d+$/.test(id) ? Number(id) : id } : undefined;
}
