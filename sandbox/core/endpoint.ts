import { once } from "node:events";
import http from "node:http";
import * as https from "node:https";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Clock } from "./clock";
import { acceptUpgrades, deliver } from "./delivery";
import { type Fault, spoil, tooManyRequests, vendorActs } from "./faults";
import { RateWindow } from "./rate-window";
import { htmlError, type Reply, type Request, type Simulator } from "./simulator";

export interface Call {
  action: string;
  write: boolean;
  /** Size of the request's body. */
  bytes: number;
}

/** Node's own `buffer()` goes through a Blob, which costs more than a simulator's answer. */
function bodyOf(incoming: http.IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    incoming.on("data", (chunk: Buffer) => chunks.push(chunk));
    incoming.on("end", () => resolve(Buffer.concat(chunks))).on("error", reject);
  });
}

/** A simulator on a free loopback port, behind a network that a test can make slow or faulty. */
export class Endpoint {
  /** Every request received, in order. */
  readonly calls: Call[] = [];
  /** Exceptions thrown by the simulator itself, each answered with HTTP 500. */
  readonly crashes: unknown[] = [];
  /** Added to every request. */
  latencyMs = 0;
  /** Speed of the link that all request bodies share. */
  uploadBitsPerSecond = Infinity;
  /** Requests past this many in a minute of the clock get HTTP 429. */
  requestsPerMinute = Infinity;

  private faults: Fault[] = [];
  private readonly recent = new RateWindow(60_000);
  private linkFreeAt = 0;
  private readonly closeUpgrades?: () => void;

  private constructor(
    private readonly server: http.Server,
    private readonly simulator: Simulator,
    private readonly clock: Clock,
    /** The origin, such as `http://127.0.0.1:40123`. */
    readonly url: string,
  ) {
    server.on("request", (incoming, outgoing) => this.serve(incoming, outgoing).catch(() => outgoing.destroy()));
    if (simulator.upgrades) this.closeUpgrades = acceptUpgrades(server);
  }

  static async start(simulator: Simulator, clock: Clock, tls?: https.ServerOptions): Promise<Endpoint> {
    const server = tls ? https.createServer(tls) : http.createServer();
    server.keepAliveTimeout = 65_000;
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { port } = server.address() as AddressInfo;
    return new Endpoint(server, simulator, clock, `${tls ? "https" : "http"}://127.0.0.1:${port}`);
  }

  inject(fault: Fault): void {
    this.faults.push({ ...fault });
  }

  clearFaults(): void {
    this.faults = [];
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    this.closeUpgrades?.();
    await closed;
  }

  private async serve(incoming: http.IncomingMessage, outgoing: http.ServerResponse): Promise<void> {
    const target = incoming.url ?? "/";
    const request: Request = {
      method: incoming.method ?? "GET",
      target,
      url: new URL(this.url + target),
      headers: incoming.headers,
      body: await bodyOf(incoming),
      remoteAddress: incoming.socket.remoteAddress ?? "",
    };
    const call = { ...this.simulator.describe(request), bytes: request.body.length };
    this.calls.push(call);
    const fault = this.takeFault(call.action);
    await this.travel(call.bytes);

    const reply = !fault || vendorActs(fault) ? (this.throttle() ?? (await this.answer(request))) : undefined;
    const sent = fault ? spoil(fault.kind, reply) : reply;
    if (sent !== reply) (reply?.stream ?? reply?.tunnel)?.destroy();
    fault?.onStrike?.();
    if (sent === "hangUp") incoming.socket.destroy();
    else if (sent && sent !== "silence") deliver(outgoing, sent);
  }

  private async answer(request: Request): Promise<Reply> {
    try {
      return await this.simulator.handle(request);
    } catch (error) {
      this.crashes.push(error);
      return htmlError(500, "Internal Server Error");
    }
  }

  private takeFault(action: string): Fault | undefined {
    for (const fault of this.faults) {
      if ((fault.action ?? action) !== action || fault.times === 0) continue;
      if (fault.skip) fault.skip -= 1;
      else {
        fault.times = (fault.times ?? 1) - 1;
        return fault;
      }
    }
    return undefined;
  }

  private async travel(bytes: number): Promise<void> {
    const now = performance.now();
    this.linkFreeAt = Math.max(now, this.linkFreeAt) + (bytes * 8000) / this.uploadBitsPerSecond;
    const delayMs = this.linkFreeAt - now + this.latencyMs;
    if (delayMs > 0) await sleep(delayMs);
  }

  private throttle(): Reply | undefined {
    if (this.requestsPerMinute === Infinity) return undefined;
    const waitSeconds = this.recent.admit(this.clock.now(), this.requestsPerMinute);
    return waitSeconds > 0 ? tooManyRequests(waitSeconds) : undefined;
  }
}
