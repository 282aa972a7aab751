// What the engine is doing with each resource. The engine never says, so it is inferred from the order of its calls.
import type { Request, RunFacts } from "../state/format";

export interface Intent {
  facts: RunFacts;
  /** The inputs that state holds for the resource, if the engine has passed them. */
  before?: Request | undefined;
  /** The id of the object that this run replaces, if a diff has shown it. */
  replacedId?: string;
  /** The generated name of the object that this replacement goes back to. */
  formerName?: string;
  /** The object that this resource replaces has already been deleted. */
  deletedFirst?: boolean;
  createBegun?: boolean;
  /** The resource's type and the result of its last check. */
  checked?: { type: string; request: Request };
  /** The resource was checked against its state entry, so the engine will act on its next diff. */
  awaitsDiff: boolean;
  /** The generated name that an earlier create of this object used, if the outcome of that create is unknown. */
  unconfirmedName?: string;
}

export class Intents {
  /** The stack's name, once any resource has given it. */
  stack: string | undefined;
  private readonly intents = new Map<string, Intent>();
  private readonly rehearsals = new Map<string, () => Promise<void>>();

  of(resource: string): Intent {
    const intent = this.intents.get(resource) ?? { facts: {}, awaitsDiff: false };
    this.intents.set(resource, intent);
    return intent;
  }

  /** Returns whether the engine is replacing the resource without having asked for a diff. */
  noteCheck(resource: string, before: Request | undefined, given: Request): boolean {
    const intent = this.of(resource);
    const inState = before !== undefined;
    const forced = !inState && intent.awaitsDiff;
    Object.assign(intent, { facts: given.options.run ?? {}, awaitsDiff: inState }, inState && { before });
    this.stack ??= intent.facts.stack;
    return forced;
  }

  /** The resources of a type that have passed their check. */
  declared(type: string): Request[] {
    return [...this.intents.values()].flatMap(({ checked }) => (checked?.type === type ? [checked.request] : []));
  }

  /** Returns whether the engine will act on this diff. */
  noteDiff(resource: string): boolean {
    const intent = this.of(resource);
    const planning = intent.awaitsDiff;
    intent.awaitsDiff = false;
    return planning;
  }

  /** Registers a create that may be a replacement. Until it begins, every delete needs its rehearsal to pass. */
  expectReplacement(resource: string, rehearse: () => Promise<void>): void {
    let outcome: Promise<void> | undefined;
    this.rehearsals.set(resource, () => (outcome ??= rehearse()));
  }

  noteCreate(resource: string): void {
    this.rehearsals.delete(resource);
    this.of(resource).createBegun = true;
  }

  /** Rehearses every pending replacement, because the engine deletes a resource's dependants before the resource. */
  async rehearseReplacements(): Promise<void> {
    const outcomes = [...this.rehearsals].map(([resource, rehearse]) =>
      rehearse().catch((error: unknown) => {
        // A create that began meanwhile may have made the object that the rehearsal hit, and reports its own failures.
        if (this.rehearsals.has(resource)) throw error;
      }),
    );
    await Promise.all(outcomes);
  }
}
