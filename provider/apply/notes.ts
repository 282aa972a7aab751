import { z } from "zod";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { displayType, plain } from "../declaration/values";
import { refuse } from "../errors";
import type { Stored } from "../state/format";

interface StoredNotes {
  memo: Bag;
  original?: Bag;
  becoming?: Bag[];
  bystanders?: string[];
  missedInheritance?: boolean;
}

/** What one operation remembers for the next: the declaration's memo, and the lifecycle's own notes beside it. */
export class Notes {
  readonly memo: Bag;
  /** Values that cannot be read back, or that are now applied. */
  readonly learnt: Bag = {};
  /** The memos of other entries for the same object, when this resource has just taken the object over. */
  readonly inherited: Bag[] = [];
  /** The value that each part of a setting had before we first managed it. */
  original: Bag | undefined;
  /** The identities that unfinished updates were giving the object. They find the object if its id has changed. */
  becoming: Bag[] | undefined;
  /** The ids of other objects that had one of those identities already. */
  bystanders: string[] | undefined;
  /** The stack was unreadable when the resource took the object over, so the earlier holder's notes are missing. */
  missedInheritance: boolean | undefined;

  constructor(
    private readonly declaration: Declaration,
    prior: Stored,
  ) {
    const { memo, ...own } = this.parse(prior);
    Object.assign(this, own);
    this.memo = memo;
  }

  /** All notes in one object, as state stores them. */
  get stored(): Bag {
    const { memo, original, becoming, bystanders, missedInheritance } = this;
    return plain({ ...memo, original, becoming, bystanders, missedInheritance });
  }

  /** Splits and validates the stored notes of any entry of this type. */
  parse(stored: Stored): StoredNotes {
    const { original, becoming, bystanders, missedInheritance, ...memo } = plain(stored.memo);
    for (const [name, note] of Object.entries(memo)) {
      if (z.safeParse(this.declaration.memo[name] ?? z.unknown(), note).success) continue;
      refuse(
        `The note "${name}" in the state of this ${displayType(this.declaration.type)} is damaged. Nothing was changed.`,
      );
    }
    return { memo, original, becoming, bystanders, missedInheritance } as StoredNotes;
  }
}
