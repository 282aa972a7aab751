// What the engine is doing with each resource. It never says, so that is told from the order of its calls.
import type { Inputs, RunFacts } from "../state/format";

export interface Plan {
  facts: RunFacts;
  /** The inputs of the resource's entry in state, if the engine has shown them. */
  before?: Inputs;
  /** The id of the object that this run replaces, if a diff has shown it. */
  replacedId?: string;
  /** The generated name of the object that this replacement goes back to. */
  formerName?: string;
  /** The object that it replaces has been deleted first. */
  deletedFirst?: boolean;
  /** Its type, and the inputs that its last check gave. */
  checked?: { type: string; inputs: Inputs };
  /** It has been checked against that entry, so its next diff is a real plan. */
  awaitsDiff: boolean;
  /** The name under which an earlier create, whose outcome is unknown, asked for the very same object. */
  unconfirmedName?: string;
}

export class Plans {
  /** The stack's name, once any resource has given it. */
  stack: string | undefined;
  private readonly plans = new Map<string, Plan>();
  private readonly rehearsals = new Map<string, () => Promise<void>>();

  of(resource: string): Plan {
    const plan = this.plans.get(resource) ?? { facts: {}, awaitsDiff: false };
    this.plans.set(resource, plan);
    return plan;
  }

  /** Returns whether the engine is replacing the resource without having asked for a diff. */
  noteCheck(resource: string, olds: Inputs, news: Inputs): boolean {
    const plan = this.of(resource);
    const inState = "__label" in olds;
    const forced = !inState && plan.awaitsDiff;
    Object.assign(plan, { facts: news.__options?.run ?? {}, awaitsDiff: inState }, inState && { before: olds });
    this.stack ??= plan.facts.stack;
    return forced;
  }

  /** The inputs of the resources of a type that have passed their check. */
  declared(type: string): Inputs[] {
    return [...this.plans.values()].flatMap(({ checked }) => (checked?.type === type ? [checked.inputs] : []));
  }

  /** Returns whether this diff is a real plan. */
  noteDiff(resource: string): boolean {
    const plan = this.of(resource);
    const planning = plan.awaitsDiff;
    plan.awaitsDiff = false;
    return planning;
  }

  /** Notes a create that may replace something. Until it begins, nothing is deleted unless its rehearsal passes. */
  expectReplacement(resource: string, rehearse: () => Promise<void>): void {
    let outcome: Promise<void> | undefined;
    this.rehearsals.set(resource, () => (outcome ??= rehearse()));
  }

  noteCreate(resource: string): void {
    this.rehearsals.delete(resource);
  }

  /** All of them, because the engine deletes a resource's dependants before the resource. */
  async rehearseReplacements(): Promise<void> {
    const outcomes = [...this.rehearsals].map(([resource, rehearse]) =>
      rehearse().catch((error: unknown) => {
        // A create that has begun meanwhile speaks for itself, and may be what the rehearsal ran into.
        if (this.rehearsals.has(resource)) throw error;
      }),
    );
    await Promise.all(outcomes);
  }
}
