// What a resource keeps in Pulumi's state. docs/architecture.md describes the format, which is permanent.
import { refuse } from "../errors";
import type { Bag } from "./define";

export const FORMAT = 1;

/** The only code that is stored in state. It must be the same on every machine and in every release. */
export function storedCode(type: string): string {
  return `exports.handler = () => require("pulumi-hostkit/host").providerFor(${JSON.stringify(type)});`;
}

/** What the engine does not tell a dynamic provider, so the constructor passes it as a hidden input. */
export interface Options {
  /** Stands for the resource's place in its stack, in a computed name. */
  seed?: string;
  /** The name that was computed, if the program gives none. */
  autoName?: string;
  import?: string;
  /** `customTimeouts`, in seconds. */
  timeouts?: Partial<Record<"create" | "update" | "delete", number>>;
  /** The arguments in `ignoreChanges`. */
  ignore?: string[];
  /** The arguments that the program passed as secrets. */
  secrets?: string[];
}

export interface Inputs extends Bag {
  __provider?: string;
  /** The logical name. */
  __label?: string;
  __options?: Options;
}

export interface Bookkeeping {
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
  /** The last create or update failed part of the way. */
  unfinished?: boolean;
  /** Arguments too long to be saved with a failure. */
  unsaved?: string[];
}

export interface State extends Inputs {
  __state?: Bookkeeping;
  __memo?: Bag;
}

export function bookkeepingOf(state: State): Partial<Bookkeeping> {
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
  return { __provider, __label, __options };
}

/** A failed operation's state travels in a gRPC header, and an oversized header would lose the id with it. */
const ROOM_IN_A_FAILURE = 24_000;

export function fitIntoFailure(state: State & { __state: Bookkeeping }): State {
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
