import type { Declaration } from "../declaration/declaration";
import type { Live, Place } from "../declaration/live";
import type { Operation } from "../http/operation";
import type { Account } from "./account";
import { ANY_AGE } from "./inventory";
import { openJob, outsideAnyRun } from "./run";
import type { Tracker } from "./tracker";

/** Reads one type's objects as a refresh would, outside any stack. */
export class Explorer {
  constructor(
    private readonly declaration: Declaration,
    private readonly account: Account,
    private readonly operation: Operation,
  ) {}

  places(): Promise<Place[]> {
    return this.tracker().finder.places();
  }

  list(place: Place): Promise<Live[]> {
    return Object.assign(this.tracker(), { place }).neighbours(ANY_AGE);
  }

  /** The whole object with its id as Pulumi has it, or nothing if it has just gone. */
  async read(place: Place, ownId: string): Promise<{ id: string; live: Live } | undefined> {
    const tracker = Object.assign(this.tracker(), { place, ownId });
    const live = await tracker.look(ANY_AGE);
    return live && { id: tracker.id, live };
  }

  private tracker(): Tracker {
    const { declaration, account, operation } = this;
    const context = outsideAnyRun();
    return openJob({ declaration, account, operation, context, inputs: {}, prior: {} }, "read").tracker;
  }
}
