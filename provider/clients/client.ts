import { Channel, type ChannelOptions } from "../http/channel";
import { hasLapsed } from "../http/operation";
import { time } from "../http/time";
import type { Connection } from "../settings";

/** Parameters as callers give them. One that is `undefined` is left out. */
export type Params = Record<string, string | number | undefined>;

export function asText(params: Params): Record<string, string> {
  return Object.fromEntries(
    Object.entries(params).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
}

/** What every vendor's client is built on. */
export abstract class Client<Payload> implements Connection {
  protected readonly channel: Channel<Payload>;
  private readonly remembered = new Map<string, { value: Promise<unknown>; at: number }>();
  readonly #account: string;

  protected constructor(options: ChannelOptions<Payload> & { account: string }) {
    this.channel = new Channel(options);
    // A client that is logged must not print its credentials.
    Object.defineProperty(this, "channel", { enumerable: false });
    this.#account = `${options.url.origin} ${options.account}`;
  }

  get account(): string {
    return this.#account;
  }

  get clockSkewMs(): number | undefined {
    return this.channel.clockSkewMs;
  }

  /** Loads something that rarely changes, such as a list of plans: once in a run, and else once a minute. */
  remember<T>(key: string, load: () => Promise<T>): Promise<T> {
    const known = this.remembered.get(key);
    if (known && !hasLapsed(known.at)) return known.value as Promise<T>;
    const value = load();
    this.remembered.set(key, { value, at: time.now() });
    value.catch(() => this.remembered.delete(key));
    return value;
  }

  /** Clears its caches, and tries refused credentials again. */
  expire(): void {
    this.remembered.clear();
    this.channel.forgive();
  }

  /** Closes the pooled connections. A script exits without this too. */
  close(): Promise<void> {
    return this.channel.close();
  }
}
