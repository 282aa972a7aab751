// What the engine is doing with each resource. The engine never says, so it is inferred from the order of its calls.
import type { Request, RunFacts } from "../state/format";

export interface Intent {
  facts: RunFacts;
  /** What was given for the resource's entry in state, if the engine has shown them. */
  before?: Request | undefined;
  /** The id of the object that this run replaces, if a diff has shown it. */
  replacedId?: string;
  /** The generated name of the object that this replacement goes back to. */
  formerName?: string;
  /** The object that it replaces has been deleted first. */
  deletedFirst?: boolean;
  createBegun?: boolean;
  /** Its type, and what its last check gave. */
  checked?: { type: string; request: Request };
  /** It has been checked against that entry, so its next diff is a real plan. */
  awaitsDiff: boolean;
  /** The name under which an earlier create, whose outcome is unknown, asked for the very same object. */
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

  /** Returns whether this diff is a real plan. */
  noteDiff(resource: string): boolean {
    const intent = this.of(resource);
    const planning = intent.awaitsDiff;
    intent.awaitsDiff = false;
    return planning;
  }

  /** Notes a create that may replace something. Until it begins, nothing is deleted unless its rehearsal passes. */
  expectReplacement(resource: string, rehearse: () => Promise<void>): void {
    let outcome: Promise<void> | undefined;
    this.rehearsals.set(resource, () => (outcome ??= rehearse()));
  }

  noteCreate(resource: string): void {
    this.rehearsals.delete(resource);
    this.of(resource).createBegun = true;
  }

  /** All of them, because the engine deletes a resource's dependants before the resource. */
  async rehearseReplacements(): Promise<void> {
    const outcomes = [...this.rehearsals].map(([resource, rehearse]) =>
      rehearse().catch((error: unknown) => {
        // If the create has begun meanwhile, the rehearsal may have run into its object. The create reports its own failures.
        if (this.rehearsals.has(resource)) throw error;
      }),
    );
    await Promise.all(outcomes);
  }
}
