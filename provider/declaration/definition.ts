// What a resource's author writes. tests/provider/declaration holds each wrong combination to a compile error.
import type { z } from "zod";
import type { ApiKind, Connection } from "../settings";
import type { CommandLoader } from "./commands";
import type { Marks, Parent, Place, Reading } from "./live";
import type { Context, MemoOf, ObjectRun, Review, Run, SettingRun } from "./run";
import type { Values } from "./types";

/** The source for a resource's API: a recording of a real panel, vendor docs, other clients' code, or inference. */
export type Evidence = "recorded" | "vendor docs" | "other clients" | "inferred";

/** The notes that the lifecycle keeps beside a declaration's. */
export const OWN_NOTES = ["original", "becoming", "bystanders", "missedInheritance"] as const;
export type MemoShape = z.ZodRawShape & { [Key in (typeof OWN_NOTES)[number]]?: never };

/** How an object is told from the others in its place. */
export type Identity<Argument> =
  /** By these arguments. */
  | Argument[]
  /** By the arguments in `by`. An object found by its id is ours as long as the `lasting` ones match. */
  | { by: Argument[]; lasting: Argument[]; idMayChange?: true; anonymous?: never }
  /** The object has no name. These arguments only narrow the search after a create's reply is lost. */
  | { anonymous: Argument[]; by?: never; lasting?: never; idMayChange?: never };

export type FileChanges = Record<"added" | "changed" | "removed", string[]>;

/** What a step does that its arguments do not show. */
export interface ChangeSummary {
  files?: FileChanges;
  commands?: { when: string; text: string }[];
  /** Markdown that is not escaped, so it must never include text from a user or a vendor. */
  notes?: string[];
}

export interface ChangeToDescribe<I, Memo> {
  /** The new arguments, or for a deletion the last ones. In the pull request comment, a value may be a mask. */
  args: Partial<Values<I>>;
  changed(...names: (keyof I & string)[]): boolean;
  /** What state holds. Only the provider's preview of an update has it. */
  state?: { values: Partial<Values<I>>; memo: MemoOf<Memo>; adopted: boolean };
}

export interface Description {
  /** What a create or an update may do, for a preview that could not ask the vendor. */
  summary?: ChangeSummary;
  /** Shown in the preview of an update. */
  warning?: string;
  /** The same, for what is no cause for concern. */
  notice?: string | undefined;
  /** What a delete destroys, if the arguments do not show it, and a note on what remains. */
  deletion?: { loss?: "disk" | "data" | "nothing"; note?: string };
}

export interface Billing<Api> {
  /** What one such object is called, such as `VM`. */
  noun: string;
  /** The part of an object's arguments and outputs that decides its price. */
  tariffOf(values: Record<string, unknown>): Record<string, unknown>;
  /** Nothing if the vendor's price list does not tell. */
  monthlyUsd(api: Api, tariff: Record<string, unknown>): Promise<number | undefined>;
}

/** How objects pass between the stack's resources when no alias says so. */
export interface Passing<Api, I, Listed, R> {
  /**
   * The type whose objects this resource may take over. Its own type lets resources swap identities in one run, as the
   * records of a set must. Another type must use the same ids and stamps, and must name this type in its `from`.
   */
  from?: string;
  /** Whether an object with a different identity also conflicts with the wanted one. */
  blocks?(listed: Listed, wanted: Values<I>): boolean;
  /** The types whose objects can overlap with this one's, as a folder holds files. `run.others` lists them. */
  partsWith?: string[];
  /** An alternative to `from`: whether this resource may take over an existing object from a `partsWith` type. */
  isOffered?(api: Api, listed: Listed, wanted: Partial<Values<I>>, run: R): Promise<boolean>;
}

/**
 * Throws what would stop a create or a change. It only reads, and runs before either, and in every rehearsal, where
 * `wanted` lacks what is not known yet. There is no `live` for an object that is yet to be made.
 */
type Precheck<Api, I, Live, R> = (api: Api, live: Live | undefined, wanted: Partial<Values<I>>, run: R) => unknown;

/** What a step would do, for the pull request comment. It only reads, and throws what would stop the step. */
type Preview<Api, I, Live, R> = (
  api: Api,
  live: Live | undefined,
  wanted: Partial<Values<I>>,
  run: R,
) => Promise<ChangeSummary>;

type ArgumentOf<I> = NoInfer<keyof I & string>;

export interface Common<Api extends Connection, I, O, P extends Place, Memo> {
  /** `vendor:Type`. It is stored in state, so it is permanent. */
  type: string;
  api: ApiKind<Api>;
  evidence: Evidence;
  inputs: I;
  outputs?: O;
  /** The argument that names the object's place. The resource's id is then `<place id>/<id>`. */
  parent?: { argument: ArgumentOf<I>; is: Parent<Api, P> };
  /** A schema for each private note in `run.memo`. They are secret in state, and saved even when an operation fails. */
  memo?: Memo;
  timeoutMinutes?: number;
  /** Checks arguments against each other and may rewrite them. Unknown and invalid ones are absent. No network. */
  review?(args: Partial<Values<I>>, review: Review<I>): void | Promise<void>;
  /** Outputs that follow from the other values, whether those were just read or only remembered. */
  compute?(values: NoInfer<Partial<Values<I & O>>>): NoInfer<Partial<Values<O>>>;
  /** Overrides a replacement: `needless` if it would make the same object, `deletesFirst` if the two cannot coexist. */
  replacement?(
    update: NoInfer<{ id: string; prior: Partial<Values<I & O>>; changed: (keyof I & string)[] }>,
  ): "needless" | "deletesFirst" | undefined;
  /** What a reviewer should know of a change, told without asking the vendor. */
  describe?(change: NoInfer<ChangeToDescribe<I, Memo>>): Description;
  /** What keeps this account from some use of the type, for `doctor`. It only reads. */
  limits?(api: Api): Promise<string[]>;
  /** For an object that the vendor charges for. */
  billing?: Billing<Api>;
}

type Found<I, O, Listed> = Listed & Marks & NoInfer<Reading<I, O>>;

type Search<Api, I, O, P, Listed> =
  | {
      /** Every object in the place. Absence from this list is the only proof that one is gone. */
      list(api: Api, parent: P): Promise<Found<I, O, Listed>[]>;
      find?: never;
    }
  | {
      /** For objects that cannot be listed, and whose id is their identity. Nothing means proven gone. */
      find(api: Api, parent: P, id: string): Promise<Found<I, O, Listed> | undefined>;
      list?: never;
    };

type Reader<Api, I, O, P, Listed, Detail, Memo> = (
  api: Api,
  listed: Listed & Marks,
  context: Context<I, O, P, NoInfer<Memo>>,
) => Promise<Detail & Partial<Marks> & NoInfer<Reading<I, O>>>;

type CloserLook<Api, I, O, P, Listed, Detail, Memo> =
  | {
      /** Reads all of one object that can change, so that waiting for it needs no new list. */
      detail?: Reader<Api, I, O, P, Listed, Detail, Memo>;
      supplement?: never;
    }
  | {
      /** Adds what the list omits. After a write, both the list and the supplement are read again. */
      supplement: Reader<Api, I, O, P, Listed, Detail, Memo>;
      detail?: never;
    };

/** Brings the object to what is wanted. It is run again, on a new reading, when a write's outcome is unknown. */
type Converge<Api, I, Live, R> = (api: Api, live: Live, wanted: Values<I>, run: R) => Promise<unknown>;

/** The arguments that have these traits. */
type ArgumentsWith<I, Traits> = { [Key in keyof I]: I[Key] extends Traits ? Key : never }[keyof I];

/** Requires `converge` if an argument changes in place, and `allowDataLoss` if a change can lose data. */
export type Demands<I> = ([ArgumentsWith<I, { change: "inPlace" }>] extends [never] ? unknown : { converge: unknown }) &
  ([ArgumentsWith<I, { losesData: true }>] extends [never] ? unknown : { inputs: { allowDataLoss: unknown } });

/** Something that is made and deleted, such as a volume. */
export type ObjectDefinition<
  Api extends Connection,
  I,
  O,
  P extends Place,
  Listed,
  Detail,
  Memo,
  Live = Listed & Detail & Marks,
  R = ObjectRun<I, O, P, Live, NoInfer<Memo>>,
> = Common<Api, I, O, P, Memo> &
  Search<Api, I, O, P, Listed> &
  CloserLook<Api, I, O, P, Listed, Detail, Memo> & {
    identity: Identity<ArgumentOf<I>>;
    passing?: Passing<Api, I, NoInfer<Listed>, R>;
    precheck?: Precheck<Api, I, Live, R>;
    /** Only makes the object. Without an id in return, the object is found by its identity. */
    create(api: Api, wanted: Values<I>, run: R): Promise<string | void>;
    converge?: Converge<Api, I, Live, R>;
    preview?: Preview<Api, I, Live, R>;
    commands?: NoInfer<CommandLoader<Api, Listed & Marks, Context<I, O, P, Memo>>>;
    /** Deletes this object alone. It is not called for one that is gone. */
    delete(api: Api, live: Live, run: R): Promise<unknown>;
  };

/** Something that always exists, such as a variable. Destroy converges back to the values that it had. */
export type SettingDefinition<
  Api extends Connection,
  I,
  O,
  P extends Place,
  Listed,
  Detail,
  Memo,
  Live = Listed & Detail & Marks,
  R = SettingRun<I, O, P, Live, NoInfer<Memo>>,
> = Common<Api, I, O, P, Memo> &
  Search<Api, I, O, P, Listed> &
  CloserLook<Api, I, O, P, Listed, Detail, Memo> & {
    identity: ArgumentOf<I>[];
    precheck?: Precheck<Api, I, Live, R>;
    converge: Converge<Api, I, Live, R>;
    /** Restores `run.original`, for a setting that `converge` cannot restore. */
    restore?(api: Api, live: Live, run: R): Promise<unknown>;
  };

/** Something of which a place has at most one, such as a site's deployment. `converge` also creates it. */
export interface SlotDefinition<Api extends Connection, I, O, P extends Place, Detail, Memo> extends Common<
  Api,
  I,
  O,
  P,
  Memo
> {
  parent: { argument: ArgumentOf<I>; is: Parent<Api, P> };
  /** Its id in every place. */
  id: string;
  detail: Reader<Api, I, O, P, unknown, Detail, Memo>;
  converge: Converge<Api, I, Detail & Marks, Run<I, O, P, Detail & Marks, NoInfer<Memo>>>;
  preview?: Preview<Api, I, Detail & Marks, Run<I, O, P, Detail & Marks, NoInfer<Memo>>>;
  commands?: NoInfer<CommandLoader<Api, Marks, Context<I, O, P, Memo>>>;
  delete(api: Api, live: Detail & Marks, run: Run<I, O, P, Detail & Marks, NoInfer<Memo>>): Promise<unknown>;
}
