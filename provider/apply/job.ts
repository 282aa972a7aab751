import type { AnyRun, Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import type { Phase } from "../declaration/run";
import type { Operation } from "../http/operation";
import type { Bookkeeping, Inputs, Naming, State } from "../state/format";
import type { Account } from "./account";
import type { Claims } from "./claims";
import type { Notes } from "./notes";
import type { Tracker } from "./tracker";

export interface StackRecord {
  /** The creates that began under a generated name and have not ended, those of this very run included. */
  begun: { urn: string; name: string }[];
  /** The objects that the stack holds. Their notes are only there if secrets were asked for. One that is only read has no `resource`. */
  held: { type: string; id: string; stamp?: string; memo?: Bag; resource?: string }[];
}

/** What the rest of the engine's run means for one resource. */
export interface Surroundings {
  claims: Claims;
  /** Throws if the stack's state cannot be read. */
  readStack(withSecrets?: boolean): Promise<StackRecord>;
  urnEnd?: string;
  naming?: Naming;
  retains?: boolean;
  /** The inputs of the resource's entry in state, if the engine has shown them. */
  before?: Inputs;
  /** The name under which an earlier create, whose outcome is unknown, asked for the very same object. */
  unconfirmedName?: string;
}

export interface Assignment {
  readonly declaration: Declaration;
  readonly account: Account;
  readonly operation: Operation;
  readonly surroundings: Surroundings;
  readonly inputs: Inputs;
  readonly prior: State;
}

/** One operation on one object. It only holds the parts, each of which does one thing. */
export interface Job extends Assignment {
  readonly book: Partial<Bookkeeping>;
  /** Tells this state entry from another that points at the same object. */
  readonly entry: string;
  readonly tracker: Tracker;
  readonly notes: Notes;
  /** What the declaration is handed. */
  readonly run: AnyRun;
  phase: Phase;
  wanted: Bag;
  /** It only reads, and ends at its first wait. */
  rehearsing?: boolean;
  /** The arguments that the preview which is rehearsed does not know. */
  unknown?: string[];
  /** A rehearsal has come to a wait, and so to its end. */
  cameToWait?: boolean;
  /** The object was another resource's, so nothing is known of what cannot be read. */
  tookOver?: boolean;
  /** A create was sent under a unique name, and no object has been seen. */
  unconfirmed?: boolean;
}
