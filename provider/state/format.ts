// What a resource keeps in Pulumi's state. docs/architecture.md describes the format, which is permanent.
import type { Bag } from "../declaration/live";
import { refuse } from "../errors";

export const FORMAT = 1;

/** The package of every dynamic resource in Node. */
export const PACKAGE = "pulumi-nodejs";

/** What Pulumi calls a type such as `lunanode:Vm`. */
export function tokenOf(type: string): string {
  return `${PACKAGE}:dynamic/${type}`;
}

/** The only code that is stored in state. It must be the same on every machine and in every release. */
export function storedCode(type: string): string {
  return `exports.handler = () => require("pulumi-hostkit/host").providerFor(${JSON.stringify(type)});`;
}

/** `pulumi:autonaming` for one resource, with all but `${name}` and the random expressions filled in. */
export type Naming = "disabled" | { pattern: string };

/** What only holds for one run. `check` reads it, and leaves it out of state. */
export interface RunFacts {
  preview?: boolean;
  /** As `pulumi --stack` takes it. */
  stack?: string;
  /** The resource's URN from its types on, which a renamed stack keeps. */
  urnEnd?: string;
  naming?: Naming;
  /** Any replacement deletes the old object first, also one for which the engine asks no diff. */
  deletesFirst?: boolean;
  /** In a preview: where the program waits for the outputs that stay known, and the number that it knows this resource by. */
  replyTo?: { inbox: string; requestId: number };
  /** It has `retainOnDelete`. */
  retains?: boolean;
  /** Where the ignored local paths are now. The engine puts back the stored ones, which need not lead anywhere. */
  paths?: Bag;
  /** For each type that it can overlap with, the names that the program declares. */
  peers?: Record<string, string[]>;
}

/** What the engine does not tell a dynamic provider, so the constructor passes it as a hidden input. */
export interface Options {
  /** Stands for the resource's place in its stack. */
  seed?: string;
  /** The name that was generated, if the program gives none. */
  autoName?: string;
  import?: string;
  /** `customTimeouts`, in seconds. */
  timeouts?: Partial<Record<"create" | "update" | "delete", number>>;
  /** The arguments in `ignoreChanges`. */
  ignore?: string[];
  /** The arguments that the program passed as secrets. */
  secrets?: string[];
  /** The paths in `replaceOnChanges`. */
  replaceOn?: string[];
  /** The arguments that the program has emptied, where it had a value before. */
  cleared?: string[];
  run?: RunFacts;
}

export interface Inputs extends Bag {
  __provider?: string;
  /** The logical name. */
  __label?: string;
  __options?: Options;
  /** Only in a preview: the lists and objects of which some parts are known. */
  __partly?: Bag;
}

/** One resource of one type in one stack. Resources under different parents can share a logical name. */
export function resourceKey(type: string, { __label, __options }: Inputs): string {
  return JSON.stringify([type, __label, __options?.seed]);
}

export interface Metadata {
  format: number;
  /** Tells this entry from another that points at the same object. */
  entry: string;
  /** A digest of the settings under which the object was last seen. */
  account: string;
  /** A digest of what never changes about the object and its place. */
  stamp?: string;
  /** Digests of the arguments' other spellings. */
  aka?: string;
  /** The object's id, if an update changed it: Pulumi's own id can only change in a refresh. */
  id?: string;
  /** Arguments that the program omits, and that show what the vendor has. */
  omitted?: string[];
  /** Those of them that someone has set, so that an empty value in the program clears them. */
  chosen?: string[];
  /** A create was sent and no object was seen. The id is a stand-in, and the generated name finds the object. */
  unconfirmed?: boolean;
  /** The last create or update failed part of the way. */
  unfinished?: boolean;
  /** Arguments too long to be saved with a failure. */
  unsaved?: string[];
}

export interface State extends Inputs {
  __state?: Metadata;
  __memo?: Bag;
}

/** State as an operation leaves it. */
export type Entry = State & { __state: Metadata };

export function metadataOf(state: State): Partial<Metadata> {
  const format = state.__state?.format ?? FORMAT;
  if (format > FORMAT) {
    refuse(
      `This resource was saved by a newer pulumi-hostkit (state format ${format}; this one reads up to ${FORMAT}).\n` +
        "Upgrade pulumi-hostkit. Nothing was changed.",
    );
  }
  return state.__state ?? {};
}

export function hiddenInputs({ __provider, __label, __options }: Inputs): Inputs {
  const stored = Object.entries(__options ?? {}).filter(([name]) => name !== "run");
  return { __provider, __label, __options: stored.length > 0 ? Object.fromEntries(stored) : undefined };
}

/** A failed operation's state travels in a gRPC header, and an oversized header would lose the id with it. */
const ROOM_IN_A_FAILURE = 24_000;

export function fitIntoFailure(state: Entry): Entry {
  const size = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));
  const longestFirst = Object.keys(state)
    .filter((name) => !name.startsWith("__"))
    .sort((a, b) => size(state[b]) - size(state[a]));
  for (const name of longestFirst) {
    if (size(state) <= ROOM_IN_A_FAILURE) break;
    delete state[name];
    (state.__state.unsaved ??= []).push(name);
  }
  return state;
}
