import { KeyedLock } from "../http/locks";
import { type ApiKind, type Config, type Connection, requireSettings } from "../settings";
import { digest } from "../text/digest";
import { Inventory } from "./inventory";

/** One account or panel, with the cache and the locks that its resources share during a run. */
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

/** Keeps one Account for each set of settings, so that all its resources share the same request limits. */
export class Accounts {
  private readonly accounts = new Map<string, Account>();

  of(kind: ApiKind, config: Config): Account {
    const settings = requireSettings(kind, config);
    const key = JSON.stringify([kind.title, settings]);
    const account = this.accounts.get(key) ?? new Account(kind.connect(settings));
    this.accounts.set(key, account);
    return account;
  }

  /** Makes every client drop its cached answers, and retry credentials that were refused. */
  expire(): void {
    for (const { api } of this.accounts.values()) api.expire();
  }

  async close(): Promise<void> {
    await Promise.all([...this.accounts.values()].map(({ api }) => api.close()));
  }
}
