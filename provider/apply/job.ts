import type { AnyRun, Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import type { Phase } from "../declaration/run";
import type { Operation } from "../http/operation";
import type { UnfinishedResource } from "../plan/unfinished";
import type { Naming, Request, Stored } from "../state/format";
import type { StackEntry, StackReader } from "../state/stack";
import type { Account } from "./account";
import type { Claims } from "./claims";
import type { Notes } from "./notes";
import type { Tracker } from "./tracker";

/** What the rest of the engine's run means for one resource. */
export interface RunContext {
  claims: Claims;
  readStack: StackReader;
  /** The resources of a type that the engine has checked so far. */
  checked(type: string): Request[];
  /** Whether the program is known to have moved on from this entry: it has removed the resource, or has given its arguments anew. */
  isRevised(entry: StackEntry): boolean;
  /** The resources that have failed or been skipped so far. */
  unfinished(): UnfinishedResource[];
  urnEnd?: string;
  naming?: Naming;
  retains?: boolean;
  /** What was given for the resource's entry in state, if the engine has shown them. */
  before?: Request;
  /** The id of the object that this run replaces, if the engine has shown it. */
  replacedId?: string;
  /** The name under which an earlier create, whose outcome is unknown, asked for the very same object. */
  unconfirmedName?: string;
}

export interface JobInput {
  readonly declaration: Declaration;
  readonly account: Account;
  readonly operation: Operation;
  readonly context: RunContext;
  readonly request: Request;
  readonly prior: Stored;
}

/** One operation on one object. It only holds the parts, each of which does one thing. */
export interface Job extends JobInput {
  /** Tells this state entry from another that points at the same object. */
  readonly entry: string;
  readonly tracker: Tracker;
  readonly notes: Notes;
  /** What the declaration is handed. */
  readonly run: AnyRun;
  /** The parts of a setting that other resources declare, with their values where those are known. */
  readonly partsOfOthers: Map<string, unknown>;
  phase: Phase;
  wanted: Bag;
  /** In a rehearsal: the arguments that are not known yet. */
  readonly unknown: string[];
  /** The object was another resource's, so nothing is known of what cannot be read. */
  tookOver?: boolean;
  /** The stack's state could not be read, and the user has been told. */
  stackUnreadable?: boolean;
  /** A create was sent under a unique name, and no object has been seen. */
  unconfirmed?: boolean;
}
