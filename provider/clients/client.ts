import { Channel, type ChannelOptions } from "../http/channel";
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
  private readonly remembered = new Map<string, Promise<unknown>>();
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

  /** Loads something that does not change, such as a list of plans, once for this client. */
  remember<T>(key: string, load: () => Promise<T>): Promise<T> {
    if (!this.remembered.has(key)) {
      const loading = load();
      this.remembered.set(key, loading);
      loading.catch(() => this.remembered.delete(key));
    }
    return this.remembered.get(key) as Promise<T>;
  }

  /** Closes the pooled connections. A script exits without this too. */
  close(): Promise<void> {
    return this.channel.close();
  }
}
