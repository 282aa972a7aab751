import { isKind } from "../errors";
import { Semaphore } from "./locks";
import { hasLapsed } from "./operation";
import { time } from "./time";

export interface Limits {
  /** Calls in flight at once. */
  concurrency: number;
  /** The least time between the starts of two calls. */
  intervalMs?: number;
  /** One write at a time, for servers whose handlers take no locks. */
  serialWrites?: boolean;
}

/** Paces one account's calls. Until the credentials have worked once, it lets only one call go at a time. */
export class Gate {
  /** Whether the vendor has accepted the credentials. */
  proven = false;

  private readonly calls = new Semaphore(1);
  private readonly writes = new Semaphore(1);
  private notBefore = 0;
  private authFailure: { error: Error; at: number } | undefined;

  constructor(private limits: Limits) {}

  /** Holds back every call of the account. */
  pause(ms: number): void {
    this.notBefore = Math.max(this.notBefore, time.now() + ms);
  }

  /** From now on, one call at a time, this far apart. */
  slowTo(intervalMs: number): void {
    this.limits = { ...this.limits, concurrency: 1, intervalMs };
    this.calls.resize(1);
    this.pause(intervalMs);
  }

  /** Lets one call try again with credentials that were refused. */
  forgive(): void {
    if (!this.authFailure) return;
    this.authFailure = undefined;
    this.calls.resize(1);
  }

  pass<T>(write: boolean, attempt: () => Promise<T>): Promise<T> {
    if (this.authFailure && hasLapsed(this.authFailure.at)) this.forgive();
    const admitted = (): Promise<T> => this.calls.run(() => this.watch(attempt));
    return write && this.limits.serialWrites ? this.writes.run(admitted) : admitted();
  }

  private async watch<T>(attempt: () => Promise<T>): Promise<T> {
    while (!this.authFailure && time.now() < this.notBefore) await time.sleep(this.notBefore - time.now());
    // Several vendors lock the caller out after a few bad signatures.
    if (this.authFailure) throw this.authFailure.error;
    this.pause(this.limits.intervalMs ?? 0);
    try {
      const result = await attempt();
      this.open();
      return result;
    } catch (error) {
      if (isKind(error, "auth")) this.authFailure = { error, at: time.now() };
      else if (isKind(error, "refused")) this.open();
      throw error;
    }
  }

  private open(): void {
    this.proven = true;
    this.calls.resize(this.limits.concurrency);
  }
}
