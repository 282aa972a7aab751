// What the core knows of a resource: what the program asks for, and what state holds. The members' names are stored, so they are permanent.
import type { Bag } from "../declaration/live";
import { refuse } from "../errors";

export const FORMAT = 1;

/** `pulumi:autonaming` for one resource, with all but `${name}` and the random expressions filled in. */
export type Naming = "disabled" | { pattern: string };

/** What only holds for one run. `check` reads it, and leaves it out of state. */
export interface RunFacts {
  preview?: boolean;
  /** As `pulumi --stack` takes it. */
  stack?: string;
  /** The end of the resource's URN, with its types and name. Renaming the stack does not change this part. */
  urnEnd?: string;
  naming?: Naming;
  /** Any replacement deletes the old object first, also one for which the engine asks no diff. */
  deletesFirst?: boolean;
  /** In a preview: where to send the outputs that stay known, and the number by which the program knows this resource. */
  replyTo?: { inbox: string; requestId: number };
  /** The resource has `retainOnDelete`. */
  retains?: boolean;
  /** The local paths that `ignoreChanges` covers, as the program gives them. The engine replaces them with the stored ones, which may not exist on this machine. */
  paths?: Bag;
  /** Digests of the paths of the leaves that the program did not pass as secrets, in the arguments that may hold one. */
  plain?: string[];
  /** For each type that it can overlap with, the names that the program declares. */
  peers?: Record<string, string[]>;
}

/** What the engine does not tell a dynamic provider, so the constructor passes it as a hidden input. */
export interface Options {
  /** A digest of the stack, the resource's parents and its name. */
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
  /** Digests of the paths of the leaves in those that it did not pass as secrets, with a space between. */
  plain?: string | undefined;
  /** The paths in `replaceOnChanges`. */
  replaceOn?: string[];
  /** The outputs that the program reads, of those that older state may lack. */
  reads?: string[];
  /** The arguments that the program has emptied, where it had a value before. */
  cleared?: string[];
  run?: RunFacts;
}

/** A resource as the program gives it. */
export interface Request {
  /** The logical name. */
  label: string;
  /** Its arguments. */
  values: Bag;
  options: Options;
  /** Only in a preview: the lists and objects of which some parts are known. */
  partlyKnown?: Bag | undefined;
}

/** One resource of one type in one stack. Resources under different parents can share a logical name. */
export function resourceKey(type: string, { label, options }: Request): string {
  return JSON.stringify([type, label, options.seed]);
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
  /** The omitted arguments that no longer have the vendor's first value. An empty value in the program clears them. */
  chosen?: string[];
  /** A create was sent and no object was seen. The id is a stand-in, and the generated name finds the object. */
  unconfirmed?: boolean;
  /** The last create or update failed part of the way. */
  unfinished?: boolean;
  /** Arguments too long to be saved with a failure. */
  unsaved?: string[];
}

/** A resource as state holds it. Its values are its arguments and its outputs. */
export interface Stored extends Request {
  metadata: Partial<Metadata>;
  /** Its private notes. */
  memo: Bag;
}

export const NOTHING_STORED: Stored = { label: "", values: {}, options: {}, metadata: {}, memo: {} };

export function requireKnownFormat({ metadata: { format = FORMAT } }: Stored): void {
  if (format <= FORMAT) return;
  refuse(
    `This resource was saved by a newer pulumi-hostkit (state format ${format}; this one reads up to ${FORMAT}).\n` +
      "Upgrade pulumi-hostkit. Nothing was changed.",
  );
}
