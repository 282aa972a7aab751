import { EventEmitter } from "node:events";
import { Readable } from "node:stream";
import type { Pool } from "undici";
import { HostkitError, messageOf } from "../errors";
import { forwardFailure, loginTo, proxyFor, TunnelDenied } from "./proxy";
import type { Trust } from "./trust";
import { time } from "./time";

export interface HttpRequest {
  method: string;
  /** Path and query, already encoded. */
  target: string;
  headers?: Record<string, string>;
  /** Chunks need a `content-length` header. */
  body?: string | Buffer | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** Takes the body of a reply of any size, which then comes back empty. */
  sink?(chunk: Buffer): void;
}

export interface HttpReply {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Buffer;
}

const MAX_REPLY_BYTES = 64 * 1024 * 1024;

/** Pooled connections to one origin. One exchange is one request: no retry, and no redirect followed. */
export class Wire {
  private readonly pools: { server?: Promise<Pool>; proxy?: Promise<Pool> } = {};

  constructor(
    private readonly origin: URL,
    private readonly trust: Trust = {},
  ) {}

  async exchange(request: HttpRequest, timeoutMs: number): Promise<HttpReply> {
    const proxy = this.origin.protocol === "http:" ? proxyFor(this.origin) : undefined;
    if (!proxy) return this.send(request, timeoutMs);

    const url = new URL(this.origin.origin);
    url.host = request.headers?.host ?? url.host;
    if (url.host !== this.origin.host) {
      // A proxy rewrites Host to match the URL, so only a tunnel can ask this very server for a site of another name.
      try {
        return await this.send(request, timeoutMs);
      } catch (error) {
        if (!(error instanceof TunnelDenied)) throw error;
      }
    }
    // A reply from the proxy's cache would hide a change.
    const headers = { ...request.headers, host: url.host, "cache-control": "no-cache, no-store", ...loginTo(proxy) };
    return this.send({ ...request, target: url.origin + request.target, headers }, timeoutMs, proxy);
  }

  async close(): Promise<void> {
    for (const pool of Object.values(this.pools)) await (await pool).destroy();
  }

  /** Sends to the server, or else to a proxy that forwards. */
  private async send(request: HttpRequest, timeoutMs: number, proxy?: URL): Promise<HttpReply> {
    const { method, target, headers, body, sink } = request;
    const pool = await (this.pools[proxy ? "proxy" : "server"] ??= this.open(proxy));
    // undici takes an emitter for a signal, which costs a fraction of an AbortController.
    const signal = Object.assign(new EventEmitter(), { aborted: false });
    const disarm = time.alarm(timeoutMs, () => Object.assign(signal, { aborted: true }).emit("abort"));
    try {
      const reply = await pool.request({
        method,
        path: target,
        // Baota turns away agents that contain "bot" or "Mozilla".
        headers: { "user-agent": "pulumi-hostkit", ...headers },
        body: typeof body === "object" && !Buffer.isBuffer(body) ? Readable.from(body, { objectMode: false }) : body,
        signal,
      });
      const failure = proxy && forwardFailure(proxy, new URL(target), reply.statusCode, reply.headers);
      if (failure) {
        await reply.body.dump();
        throw failure;
      }
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of reply.body as AsyncIterable<Buffer>) {
        if (sink) sink(chunk);
        else if ((size += chunk.length) > MAX_REPLY_BYTES) throw new Error("the reply is too large");
        else chunks.push(chunk);
      }
      return { status: reply.statusCode, headers: reply.headers, body: Buffer.concat(chunks) };
    } catch (error) {
      if (error instanceof HostkitError) throw error;
      const reason = signal.aborted ? `nothing came within ${Math.round(timeoutMs / 1000)} s` : messageOf(error);
      throw new HostkitError("garbled", `no complete answer from ${this.origin.host} (${reason}).`);
    } finally {
      disarm();
    }
  }

  /** undici is loaded only now: a preview makes no call and should not pay for it. */
  private async open(proxy?: URL): Promise<Pool> {
    const [{ RequestPool }, { connectTo, connectToProxy }] = await Promise.all([
      import("./pool"),
      import("./connector"),
    ]);
    return new RequestPool((proxy ?? this.origin).origin, {
      headersTimeout: 0,
      bodyTimeout: 0,
      // An idle connection that the server has closed would make a write's outcome unknown.
      keepAliveTimeout: 2000,
      keepAliveMaxTimeout: 4000,
      connect: (_options, done) =>
        (proxy ? connectToProxy(proxy) : connectTo(this.origin, this.trust)).then(
          (socket) => done(null, socket),
          (error: Error) => done(error, null),
        ),
    });
  }
}
