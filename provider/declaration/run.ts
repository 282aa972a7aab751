// What the lifecycle hands to a declaration's functions.
import type { z } from "zod";
import type { Values } from "./types";

export interface Review<I> {
  problem(argument: keyof I & string, reason: string): void;
  /** Shown in the preview, and stops nothing. */
  warn(argument: keyof I & string, reason: string): void;
  /** Whether the program sets the argument, even to something unknown or invalid. */
  given(argument: keyof I & string): boolean;
  /** Whether the argument is set to something other than an empty value or the vendor's default. */
  chosen(argument: keyof I & string): boolean;
  unknown(argument: keyof I & string): boolean;
  /** Whether the argument is known, and differs from what the last `up` was given. */
  edited(argument: keyof I & string): boolean;
  /** What the last `up` was given. It is empty for an object that is yet to be made. */
  earlier: Partial<Values<I>>;
  /** Says that an argument's canonical form depends on something that is not known yet. */
  leaveUnknown(argument: keyof I & string): void;
  /**
   * The resources of this type and account that the engine has checked so far in this run. They include every resource
   * whose output this one takes. A value may be unknown.
   */
  declared(type: string): { label: string; values: Record<string, unknown> }[];
  /** An object is about to be made: this is a new resource or a replacement, and not an adoption. */
  creating: boolean;
}

export interface WaitOptions {
  /** Give up sooner than the operation's own timeout. */
  seconds?: number;
  /** For work that was expected to take this long, and has had that time. The pauses then grow more slowly. */
  expectedMs?: number;
  /** What to say when the wait runs out. */
  advice?: string;
  /** Explains, in the vendor's own words, what still blocks the object when the wait runs out. */
  obstacle?(): string | undefined | Promise<string | undefined>;
}

export interface Waiter {
  /** Polls until the probe gives something other than `undefined` or `false`. */
  waitFor<T>(what: string, probe: () => Promise<T | undefined | false>, options?: WaitOptions): Promise<T>;
  progress(message: string): void;
  /** Prints a warning, which the pull request comment also lists. */
  warn(message: string): void;
  /** Grants time to undo or tidy up, even when the operation's own has run out. */
  allowCleanUp(): void;
}

export interface Watcher<Live> extends Waiter {
  /** Reads the object again. */
  reread(): Promise<Live>;
  /** Reads the object until it passes the test. */
  until(what: string, test: (live: Live) => boolean, options?: WaitOptions): Promise<Live>;
}

/** The notes that a `memo` describes. Any of them may be absent. */
export type MemoOf<Shape> = { -readonly [Key in keyof Shape]?: z.output<Shape[Key]> };

/** `rehearse` is a read-only trial of a create. An object that the create would replace still exists. */
export type Phase = "rehearse" | "create" | "adopt" | "update" | "delete" | "read";

export interface Context<I, O, P, Memo> extends Waiter {
  phase: Phase;
  parent: P;
  /** What the program declares. In a refresh or a delete, what it declared last. */
  wanted: Partial<Values<I>>;
  /** What state held before this operation. It is empty for a new object. */
  prior: Partial<Values<I & O>>;
  memo: MemoOf<Memo>;
}

export interface Run<I, O, P, Live, Memo> extends Context<I, O, P, Memo>, Watcher<Live> {
  /** The arguments of the entry in state that this create replaces, if the engine has shown one. */
  replacing: Partial<Values<I>> | undefined;
  /** Whether any of these arguments is declared and differs from what the vendor has. */
  changed(...names: (keyof I & string)[]): boolean;
  /** Whether the program has the argument in `ignoreChanges`. */
  ignored(name: keyof I & string): boolean;
  /** In the rehearsal of a preview: whether any of these arguments is given and not known yet. It is then not in `wanted`. */
  unknown(...names: (keyof I & string)[]): boolean;
  /** Keeps values that cannot be read later, such as a generated password, or that are now applied. */
  learn(facts: Partial<Values<I & O>>): void;
  /** Says what the object is after a write, which saves reading it again. */
  assume(live: Live): void;
  /** Runs one task at a time for each key, across the account's resources. */
  exclusively<T>(key: string, task: () => Promise<T>): Promise<T>;
}

/** The other resources of the stack, for a type whose objects can overlap with theirs. */
export interface Neighbourhood {
  /** The arguments of this type's resources that the engine has checked so far. By the last deletes, that is all. */
  declared(type: string): Record<string, unknown>[];
  /** The resources that failed or were skipped in this run, with their identifying arguments where known. */
  unfinished(): { type: string; label: string; identity: Record<string, unknown> }[];
  /** The ids that other entries of a type hold. `revised` means the program has removed or redeclared the entry. */
  held(type: string): Promise<{ id: string; revised: boolean }[]>;
}

export interface ObjectRun<I, O, P, Live, Memo> extends Run<I, O, P, Live, Memo> {
  others: Neighbourhood;
  /** The same as `replacing`, if the engine will delete that object afterwards. */
  toBeDeleted: Partial<Values<I>> | undefined;
  untilGone(options?: WaitOptions): Promise<void>;
  /** Says that a new object came out useless and has been deleted, so that the failure puts nothing in state. */
  discard(): void;
}

export interface SettingRun<I, O, P, Live, Memo> extends Run<I, O, P, Live, Memo> {
  /** The setting's values before Pulumi managed them. `null` is unset. */
  original: { [Key in keyof I]?: Values<I>[Key] | null };
  /** The memos of the other entries that hold this setting, from which a part may be passing to this resource. */
  inherited: MemoOf<Memo>[];
  /** The parts that other resources declare, such as `values.motd`, with their values where those are known. */
  partsOfOthers: ReadonlyMap<string, unknown>;
}
