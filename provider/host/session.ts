import { Accounts } from "../apply/account";
import { Claims } from "../apply/claims";
import type { StackRecord, Surroundings } from "../apply/job";
import { post } from "../courier";
import { Dispatches } from "./dispatches";
import { Plans } from "./plans";
import { exportStack, type StackReader } from "./stack-record";

/** What one run of the engine shares between resources. */
export class Session {
  readonly accounts = new Accounts();
  readonly plans = new Plans();
  readonly claims = new Claims();
  readonly dispatches: Dispatches;
  private readonly said = new Set<string>();
  private readonly records = new Map<boolean, Promise<StackRecord>>();

  constructor(
    readonly print: (line: string) => void = console.log,
    private readonly readStack: StackReader = exportStack,
    send: typeof post = post,
  ) {
    this.dispatches = new Dispatches(send);
  }

  printOnce(topic: string, line: string): void {
    if (!this.said.has(topic)) this.print(line);
    this.said.add(topic);
  }

  surroundingsOf(resource: string): Surroundings {
    const { facts, before, unconfirmedName } = this.plans.of(resource);
    const readStack = (withSecrets = false): Promise<StackRecord> => {
      const record = this.records.get(withSecrets) ?? this.readStack(facts.stack, withSecrets);
      this.records.set(withSecrets, record);
      return record;
    };
    const { urnEnd, naming, retains } = facts;
    return { claims: this.claims, readStack, urnEnd, naming, retains, before, unconfirmedName };
  }

  close(): Promise<void> {
    return this.accounts.close();
  }
}
