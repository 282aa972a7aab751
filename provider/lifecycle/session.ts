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
  private readonly checked = new Map<string, number>();
  private readonly accounts = new Map<string, Account>();
  private readonly claims = new Map<string, Set<string>>();
  private readonly rehearsals = new Map<string, () => Promise<void>>();

  constructor(readonly print: (line: string) => void = console.log) {}

  account(kind: ApiKind, config: Config): Account {
    const settings = requireSettings(kind, config);
    const key = JSON.stringify([kind.title, settings]);
    const account = this.accounts.get(key) ?? new Account(kind.connect(settings));
    this.accounts.set(key, account);
    return account;
  }

  /** Notes that a resource in state has had its arguments checked, so that its next diff is a real plan. */
  expectPlan(resource: string): void {
    this.checked.set(resource, (this.checked.get(resource) ?? 0) + 1);
  }

  /** Whether this diff is that plan. It counts, because resources under different parents can share a name. */
  takePlan(resource: string): boolean {
    const expected = this.checked.get(resource) ?? 0;
    this.checked.set(resource, Math.max(expected - 1, 0));
    return expected > 0;
  }

  /** Notes a replacement that is planned. Until its create begins, nothing is deleted unless its rehearsal passes. */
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
