// What a vendor holds, as a declaration reads it.
import type { CommandLoader } from "./commands";
import type { Values } from "./types";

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
  vendorCreated?: boolean;
  /** A replacement has overwritten it, so a revert cannot go back to it. */
  overwritten?: boolean;
  /** `discover` includes the object even though the vendor may have created it. */
  worthKeeping?: boolean;
}

export type Live = Bag & Marks;

/** Arguments and outputs as read. `undefined` means that this reading does not tell, and `null` that it is unset. */
export type Reading<I, O> = { [Key in keyof (I & O)]?: Widened<Values<I & O>[Key]> | null };
/** A vendor may hold a word or a number that an argument does not offer. */
type Widened<T> = T extends string ? string : T extends number ? number : T;

/** What an object lives in, such as a zone or a server. */
export interface Place {
  id: string;
  /** The name that users know. The parent argument is read back as this name. */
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
  /** A warning for a missing place, where its absence does not prove that it was deleted. */
  whenMissing?: string;
  /** For a place that is no resource itself, such as a game server. Each resource in it then stands for it. */
  commands?: CommandLoader<Api, P, never>;
  list(api: Api): Promise<P[]>;
  /** Replaces the search of `list`. Returns nothing only when the place is proven gone. */
  find?(api: Api, reference: string): Promise<P | undefined>;
}
