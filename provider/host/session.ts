import { KeyedLock } from "../http/locks";
import { type ApiKind, type Config, type Connection, requireSettings } from "../settings";
import { digest } from "../text/digest";
import { Claims } from "../apply/claims";
import { Inventory } from "../apply/inventory";
import { Plans } from "./plans";
import { exportStack, type StackReader, type StackRecord } from "./stack-record";

/** One account or panel, as all its resources share it for a run. */
export class Account {
  readonly inventory = new Inventory();
  readonly locks = new KeyedLock();
  readonly digest: string;
  /** Digests of earlier settings that have been shown to lead to this same account. */
  readonly formerly = new Set<string>();

  constructor(readonly api: Connection) {
    this.digest = digest(api.account);
  }
}

/** What one run of the engine shares between resources. */
export class Session {
  readonly plans = new Plans();
  readonly claims = new Claims();
  private readonly accounts = new Map<string, Account>();
  private readonly said = new Set<string>();
  private record: Promise<StackRecord> | undefined;

  constructor(
    readonly print: (line: string) => void = console.log,
    private readonly readStack: StackReader = exportStack,
  ) {}

  account(kind: ApiKind, config: Config): Account {
    const settings = requireSettings(kind, config);
    const key = JSON.stringify([kind.title, settings]);
    const account = this.accounts.get(key) ?? new Account(kind.connect(settings));
    this.accounts.set(key, account);
    return account;
  }

  printOnce(topic: string, line: string): void {
    if (!this.said.has(topic)) this.print(line);
    this.said.add(topic);
  }

  stackRecord(stack: string | undefined): Promise<StackRecord> {
    return (this.record ??= this.readStack(stack));
  }

  /** Has every client ask again for what it remembers, and try again with credentials that were refused. */
  expire(): void {
    for (const { api } of this.accounts.values()) api.expire();
  }

  async close(): Promise<void> {
    await Promise.all([...this.accounts.values()].map(({ api }) => api.close()));
  }
}

/** The SDK's host serves one run, so the process's session is the run's. */
export const processSession = new Session();
