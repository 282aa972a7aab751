import { z } from "zod";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { displayType, plain } from "../declaration/values";
import { refuse } from "../errors";
import type { State } from "../state/format";

/** What one operation remembers for the next: the declaration's memo, and the lifecycle's own notes beside it. */
export class Notes {
  readonly memo: Bag;
  /** Values that cannot be read back, or that are now applied. */
  readonly learnt: Bag = {};
  /** The value that each part of a setting had before we first managed it. */
  original: Bag | undefined;
  /** The identities that updates not known to have finished were giving the object. */
  becoming: Bag[] | undefined;
  /** The ids of other objects that had one of those identities already. */
  bystanders: string[] | undefined;

  constructor(declaration: Declaration, prior: State) {
    const { original, becoming, bystanders, ...memo } = plain(prior.__memo ?? {});
    Object.assign(this, { original, becoming, bystanders });
    this.memo = memo;
    for (const [name, note] of Object.entries(memo)) {
      if (z.safeParse(declaration.memo[name] ?? z.unknown(), note).success) continue;
      refuse(
        `The note "${name}" in the state of this ${displayType(declaration.type)} is damaged. Nothing was changed.`,
      );
    }
  }

  /** As state has them, in one bag. */
  get stored(): Bag {
    const { memo, original, becoming, bystanders } = this;
    return plain({ ...memo, original, becoming, bystanders });
  }
}
