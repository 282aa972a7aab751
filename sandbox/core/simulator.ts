import type { IncomingHttpHeaders } from "node:http";
import type { Duplex, Readable } from "node:stream";
import type { Clock } from "./clock";

export interface Request {
  method: string;
  /** Path and query exactly as sent. */
  target: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Buffer;
  remoteAddress: string;
}

export interface Reply {
  status: number;
  headers?: Record<string, string | string[]>;
  body?: string | Buffer;
  /** A body that is passed on as it comes. */
  stream?: Readable;
  /** With status 101, what the connection is joined to. */
  tunnel?: Duplex;
}

/** One vendor's HTTP API. */
export interface Simulator {
  /** Whether it may answer with a `tunnel`. */
  readonly upgrades?: boolean;
  /** Names a request for the call log and for faults, without acting on it. */
  describe(request: Request): { action: string; write: boolean };
  handle(request: Request): Reply | Promise<Reply>;
}

/** What every simulator is started with. */
export interface World {
  clock: Clock;
  /** How long asynchronous work, such as a boot, takes on the clock. */
  asyncMs: number;
}

export function json(value: unknown, status = 200): Reply {
  return { status, headers: { "content-type": "application/json" }, body: JSON.stringify(value) };
}

export function htmlError(status: number, title: string): Reply {
  const body = `<html><head><title>${status} ${title}</title></head><body><h1>${status} ${title}</h1></body></html>`;
  return { status, headers: { "content-type": "text/html" }, body };
}

export function redirect(location: string): Reply {
  const page = htmlError(302, "Found");
  return { ...page, headers: { ...page.headers, location } };
}

/** The fields of a posted form, in order. Any other request has none. */
export function formOf(request: Request): URLSearchParams {
  const isForm = request.method === "POST" && request.headers["content-type"]?.includes("x-www-form-urlencoded");
  return new URLSearchParams(isForm ? request.body.toString() : "");
}

/** Thrown from anywhere in a simulator to end the request with this reply. */
export class EarlyReply extends Error {
  constructor(readonly reply: Reply) {
    super(`HTTP ${reply.status}: ${String(reply.body)}`);
  }
}

export function catchEarlyReply(answer: () => Reply): Reply {
  try {
    return answer();
  } catch (error) {
    if (error instanceof EarlyReply) return error.reply;
    throw error;
  }
}
