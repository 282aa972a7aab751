import type { ApiKind, Connection } from "../settings";
import type { Declared, Fields, OutputFields, Values } from "./types";

export type Bag = Record<string, unknown>;

/** What the lifecycle needs of an object at the vendor, beside the arguments and outputs that it shows. */
export interface Marks {
  /** The vendor's id, without its parent's. */
  id: string;
  /** Something that never changes, to tell this object from another that has its id. */
  stamp?: string;
  /** Other spellings of an argument's present value, such as an id beside a name. */
  aka?: Record<string, readonly unknown[] | undefined>;
  /** The vendor put it there, so `discover` leaves it out. */
  stock?: boolean;
}

/** Arguments and outputs as read. `undefined` means that this reading does not tell, and `null` that it is unset. */
type Reading<I, O> = { [Key in keyof (I & O)]?: AnyWord<Values<I & O>[Key]> | null };
/** A vendor may hold a word that an argument does not offer. */
type AnyWord<T> = T extends string ? string : T;

/** What an object lives in, such as a zone or a server. */
export interface Place {
  id: string;
  /** What people call it. It is how the argument reads back. */
  name: string;
  /** Other ways to refer to it. */
  aka?: readonly string[];
  stamp?: string;
}

export interface Parent<Api, P extends Place> {
  /** What it is, in messages. */
  noun: string;
  /** The resource type that makes such places, if there is one. */
  type?: string;
  list(api: Api): Promise<P[]>;
  /** Replaces the search of `list`. Returns nothing only when the place is proven gone. */
  find?(api: Api, reference: string): Promise<P | undefined>;
}

export interface Review<I> {
  problem(argument: keyof I & string, reason: string): void;
  /** Whether the program sets the argument, even to something unknown or invalid. */
  given(argument: keyof I & string): boolean;
  /** Whether it is given as something other than an empty or the usual value. */
  chosen(argument: keyof I & string): boolean;
  unknown(argument: keyof I & string): boolean;
  /** Says that an argument's canonical form depends on something that is not known yet. */
  leaveUnknown(argument: keyof I & string): void;
  /** An object is about to be made: this is a new resource or a replacement, and not an adoption. */
  creating: boolean;
}

export interface WaitOptions {
  /** Give up sooner than the operation's own timeout. */
  seconds?: number;
  /** What to say when the wait runs out. */
  advice?: string;
}

export interface Context<I, O, P> extends Waiter {
  /** In `rehearse`, `create` runs up to its write, while the object that it replaces still exists. */
  phase: "rehearse" | "create" | "adopt" | "update" | "delete" | "read";
  parent: P;
  /** What the program declares. In a refresh or a delete, what it declared last. */
  wanted: Partial<Values<I>>;
  /** What state held before this operation. It is empty for a new object. */
  prior: Partial<Values<I & O>>;
  /** Private notes, kept secret in state. They are saved even when the operation fails. */
  memo: Bag;
}

export interface Waiter {
  /** Polls until the probe gives something other than `undefined` or `false`. */
  waitFor<T>(what: string, probe: () => Promise<T | undefined | false>, options?: WaitOptions): Promise<T>;
  progress(message: string): void;
  /** Grants time to undo or tidy up, even when the operation's own has run out. */
  allowCleanUp(): void;
}

export interface Watcher<Live> extends Waiter {
  /** Reads the object again. */
  reread(): Promise<Live>;
  /** Reads the object until it passes the test. */
  until(what: string, test: (live: Live) => boolean, options?: WaitOptions): Promise<Live>;
}

export interface Run<I, O, P, Live> extends Context<I, O, P>, Watcher<Live> {
  /** Whether any of these arguments is declared and differs from what the vendor has. */
  changed(...names: (keyof I & string)[]): boolean;
  /** Whether the program has the argument in `ignoreChanges`. */
  ignored(name: keyof I & string): boolean;
  /** The arguments of the entry in state that this create replaces, if the engine has shown one. */
  replacing: Partial<Values<I>> | undefined;
  /** Keeps values that cannot be read later, such as a generated password, or that are now applied. */
  learn(facts: Partial<Values<I & O>>): void;
  /** Says what the object is after a write, which saves reading it again. */
  assume(live: Live): void;
  untilGone(): Promise<void>;
  /** Says that a new object came out useless and has been deleted, so that the failure puts nothing in state. */
  discard(): void;
  /** Runs one task at a time for each key, across the account's resources. */
  exclusively<T>(key: string, task: () => Promise<T>): Promise<T>;
}

/** What a resource rests on: a recording of a real panel, the vendor's docs, other clients' code, or inference. */
export type Evidence = "recorded" | "vendor docs" | "other clients" | "inferred";

export interface Definition<Api extends Connection, I, O, P extends Place, Listed, Detail> {
  /** `vendor:Type`. It is stored in state, so it is permanent. */
  type: string;
  api: ApiKind<Api>;
  evidence: Evidence;
  inputs: I;
  outputs?: O;
  /** The argument that names the object's place. The resource's id is then `<place id>/<id>`. */
  parent?: { argument: NoInfer<keyof I & string>; is: Parent<Api, P> };
  /** The arguments that tell one object from another in its place. */
  identity: NoInfer<keyof I & string>[];
  /** The part of `identity` that shows an object under a known id to be ours, if the rest may drift. */
  recognisedBy?: NoInfer<keyof I & string>[];
  /** Objects have no identity of their own: `identity` only narrows the search for one whose reply was lost. */
  anonymous?: boolean;
  /** The object is a setting: it has no `create`, and deleting puts back the values that it had before. */
  restores?: boolean;
  /** An update may give the object a new id, in which case it is found again by its identity. */
  idMayChange?: boolean;
  /** `detail` does not cover everything that can change, so `list` is read again too. */
  listChanges?: boolean;
  timeoutMinutes?: number;
  /** Checks arguments against each other and may rewrite them. Unknown and invalid ones are absent. No network. */
  review?(args: Partial<Values<I>>, review: Review<I>): void | Promise<void>;
  /** Every object in the place. Absence from this list is the only proof that one is gone. */
  list(api: Api, parent: P): Promise<(Listed & Marks & NoInfer<Reading<I, O>>)[]>;
  /**
   * For objects that cannot all be listed, and whose id is their one `identity` argument. It replaces the search of
   * `list`, and returns nothing only when the object is proven gone.
   */
  find?(api: Api, parent: P, id: string): Promise<(Listed & Marks & NoInfer<Reading<I, O>>) | undefined>;
  /** What the list does not tell. Unless `listChanges` is set, it must cover everything that can change. */
  detail?(
    api: Api,
    listed: Listed & Marks,
    context: Context<I, O, P>,
  ): Promise<Detail & Partial<Marks> & NoInfer<Reading<I, O>>>;
  /** Outputs that follow from the other values, whether those were just read or only remembered. */
  compute?(values: NoInfer<Partial<Values<I & O>>>): NoInfer<Partial<Values<O>>>;
  /** What a reviewer should know of its deletion: what is lost, if the arguments do not show that, and what stays. */
  aftermath?(args: NoInfer<Partial<Values<I>>>): { loss?: "disk" | "data" | "nothing"; note?: string };
  /** Only makes the object, with its write last. Without an id in return, the object is found by its identity. */
  create?(api: Api, wanted: Values<I>, run: Run<I, O, P, Listed & Detail & Marks>): Promise<string | void>;
  /** Brings the object to what is wanted. It is run again, on a new reading, when a write's outcome is unknown. */
  converge?(
    api: Api,
    live: Listed & Detail & Marks,
    wanted: Values<I>,
    run: Run<I, O, P, Listed & Detail & Marks>,
  ): Promise<unknown>;
  delete?(api: Api, live: Listed & Detail & Marks, run: Run<I, O, P, Listed & Detail & Marks>): Promise<unknown>;
}

export type Live = Bag & Marks;
/** A declaration with its particular types forgotten, as the lifecycle handles it. */
export type Declaration = Definition<Connection, Fields, OutputFields, Place, Bag, Bag> & { outputs: OutputFields };

const declarations = new Map<string, Declaration>();

export function defineResource<
  Api extends Connection,
  I extends Fields,
  Listed,
  O = unknown,
  P extends Place = Place,
  Detail = unknown,
>(definition: Definition<Api, I, O, P, Listed, Detail>): Declared<NoInfer<I>, NoInfer<O>> {
  const declaration = { outputs: {} as O, ...definition };
  declarations.set(definition.type, declaration as unknown as Declaration);
  return declaration;
}

/** The declarations loaded so far, by type. */
export function declared(): ReadonlyMap<string, Declaration> {
  return declarations;
}
