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

/** What one resource needs to know about the rest of the engine's run. */
export interface RunContext {
  claims: Claims;
  readStack: StackReader;
  /** The resources of a type that the engine has checked so far. */
  checked(type: string): Request[];
  /** Whether the program is known to have removed this entry's resource, or to have declared it again in this run. */
  isRevised(entry: StackEntry): boolean;
  /** The resources that have failed or been skipped so far. */
  unfinished(): UnfinishedResource[];
  urnEnd?: string;
  naming?: Naming;
  retains?: boolean;
  /** The inputs that state holds for the resource, if the engine has passed them. */
  before?: Request;
  /** The id of the object that this run replaces, if the engine has shown it. */
  replacedId?: string;
  /** The generated name that an earlier create of this object used, if the outcome of that create is unknown. */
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

/** The data and the helpers of one operation on one object. */
export interface Job extends JobInput {
  /** Tells this state entry from another that points at the same object. */
  readonly entry: string;
  readonly tracker: Tracker;
  readonly notes: Notes;
  /** The view of the job that the declaration's functions receive. */
  readonly run: AnyRun;
  /** The parts of a setting that other resources declare, with their values where those are known. */
  readonly partsOfOthers: Map<string, unknown>;
  phase: Phase;
  wanted: Bag;
  /** In a rehearsal: the arguments that are not known yet. */
  readonly unknown: string[];
  /** The object was taken from another resource, so its unreadable arguments may have any value. */
  tookOver?: boolean;
  /** The stack's state could not be read, and the user has been told. */
  stackUnreadable?: boolean;
  /** A create was sent under a unique name, and no object has been seen. */
  unconfirmed?: boolean;
}
