import { type ErrorKind, HostkitError } from "../errors";
import { plainLine } from "../text/html";
import { time } from "./time";
import type { HttpReply, HttpRequest } from "./wire";

/** How a client plugs into the transport. */
export interface Scheme<Payload> {
  /** Builds and signs a request. Called afresh for every attempt. */
  sign(payload: Payload, unixSeconds: number): HttpRequest;
  /** Takes the data out of the vendor's envelope, or throws a `rejection`. */
  open(reply: HttpReply, payload: Payload, request: HttpRequest): unknown;
}

/** Checks a reply and gives it a type. A zod schema is one. */
export interface Parser<T> {
  safeParse(
    value: unknown,
  ): { success: true; data: T } | { success: false; error: { issues: { path: PropertyKey[]; message: string }[] } };
}

export class Throttle extends HostkitError {
  constructor(
    readonly wait: {
      /** What the vendor asked for, if it did. */
      ms?: number;
      /** The limit is on this kind of call, so the account's other calls may go on. */
      onlyThisCall?: boolean;
      /** From now on, send one call at a time, this far apart. */
      slowToMs?: number;
    },
  ) {
    super("throttled", "the rate limit was reached.", { status: 429 });
  }
}

/** The vendor's own words, followed by their likely cause and the remedy. */
export function rejection(kind: ErrorKind, words: string, advice = "", status?: number): HostkitError {
  const said = plainLine(words) || "(no reason given)";
  return new HostkitError(kind, `"${said}"${advice && `\n${advice}`}`, { words: said, status });
}

/** The advice of the first pattern that the vendor's words match. */
export function adviceFor(words: string, table: readonly (readonly [RegExp, string])[], otherwise: string): string {
  return table.find(([pattern]) => pattern.test(words))?.[1] ?? otherwise;
}

export function retryAfterMs(reply: HttpReply): number | undefined {
  const header = String(reply.headers["retry-after"] ?? "");
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - time.now();
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

function describePage({ status, headers, body }: HttpReply): string {
  const text = body.subarray(0, 4096).toString();
  // The status counts too, because an ordinary page served through Cloudflare also names it, in a script.
  const blocked = (status === 403 || status >= 500) && /cloudflare|^error code: 1\d{3}/i.test(text);
  const cloudflare = blocked || headers["cf-mitigated"] !== undefined;
  if (cloudflare || (status >= 520 && status <= 530)) return "a Cloudflare page";
  if (status >= 300 && status < 400) return "a redirect";
  if (/^\s*</.test(text)) return "an HTML page";
  if (/^\s*[[{]/.test(text)) return "JSON that is cut short or malformed";
  return text.trim() ? "plain text" : "an empty reply";
}

/** The error for a reply that did not come from the API. It says nothing about any object. */
export function notTheApi(
  reply: HttpReply,
  advice = "Check the URL; if it is right, try again shortly.",
): HostkitError {
  if (reply.status === 429) return new Throttle({ ms: retryAfterMs(reply) });
  const page = describePage(reply);
  const remedy = page.includes("Cloudflare")
    ? "Cloudflare stands before the API and blocked this machine, or cannot reach the vendor. Try later or from another address."
    : advice;
  return new HostkitError("garbled", `got ${page} (HTTP ${reply.status}) instead of the API's answer.\n${remedy}`, {
    status: reply.status,
  });
}

/** The body as JSON, whatever its content type claims. */
export function jsonOf(reply: HttpReply, advice?: string): unknown {
  try {
    return JSON.parse(reply.body.toString().replace(/^\uFEFF/, ""));
  } catch {
    throw notTheApi(reply, advice);
  }
}

export function formRequest(
  target: string,
  fields: Record<string, string> | [string, string][],
  headers?: Record<string, string>,
): HttpRequest {
  const body = new URLSearchParams(fields).toString();
  return { method: "POST", target, headers: { "content-type": "application/x-www-form-urlencoded", ...headers }, body };
}
