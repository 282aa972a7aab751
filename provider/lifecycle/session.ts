import { KeyedLock } from "../http/locks";
import { type ApiKind, type Config, type Connection, requireSettings } from "../settings";
import { digest } from "../text/digest";
import { Inventory } from "./inventory";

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
  /** Resources whose arguments have been checked since they were last read: their next diff is a real plan. */
  readonly planning = new Set<string>();

  private readonly accounts = new Map<string, Account>();
  private readonly claims = new Map<string, Set<string>>();

  constructor(readonly print: (line: string) => void = console.log) {}

  account(kind: ApiKind, config: Config): Account {
    const settings = requireSettings(kind, config);
    const key = JSON.stringify([kind.title, settings]);
    const account = this.accounts.get(key) ?? new Account(kind.connect(settings));
    this.accounts.set(key, account);
    return account;
  }

  /** Notes that a state entry which stays in the program manages this object. */
  claim(object: string, entry: string): void {
    this.claims.set(object, (this.claims.get(object) ?? new Set<string>()).add(entry));
  }

  claimedByAnother(object: string, entry: string | undefined): boolean {
    return [...(this.claims.get(object) ?? [])].some((claimant) => claimant !== entry);
  }

  async close(): Promise<void> {
    await Promise.all([...this.accounts.values()].map(({ api }) => api.close()));
  }
}

/** The SDK's host serves one run, so the process's session is the run's. */
export const processSession = new Session();
