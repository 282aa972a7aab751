import { createHmac } from "node:crypto";
import { unescape } from "node:querystring";
import type { RateWindow } from "../core/rate-window";
import { EarlyReply, type Reply, type Request } from "../core/simulator";
import type { PanelicaDialect } from "./dialects";
import { gateError } from "./replies";

export interface ApiKey {
  secret: string;
  scopes: string[];
  recent: RateWindow;
  usedSignatures: Set<string>;
}

function unauthorized(code: string, message: string): never {
  throw new EarlyReply(gateError(401, code, message));
}

/** The path and query that the API sees, once the proxy has taken its prefix off. */
export function splitTarget({ target }: Request): { path: string; query: string } {
  const [, path = "", query = ""] = /^(?:\/api\/external)?([^?]*)(.*)$/s.exec(target) ?? [];
  return { path, query };
}

function signedBytes(request: Request, timestamp: string): Buffer {
  const { path, query } = splitTarget(request);
  const unsigned = request.method === "DELETE" || request.headers["content-type"]?.startsWith("multipart/");
  // The path is signed decoded, the query as it was sent.
  return Buffer.concat([
    Buffer.from(request.method + unescape(path) + query + timestamp),
    unsigned ? Buffer.alloc(0) : request.body,
  ]);
}

export function authenticate(
  request: Request,
  keys: Map<string, ApiKey>,
  dialect: PanelicaDialect,
  nowSeconds: number,
): ApiKey {
  const header = (name: string, code: string): string =>
    String(request.headers[name.toLowerCase()] ?? "") || unauthorized(code, `The ${name} header is required`);
  const name = header("X-API-Key", "MISSING_API_KEY");
  const timestamp = header("X-Timestamp", "MISSING_TIMESTAMP");
  const signature = header("X-Signature", "MISSING_SIGNATURE");
  if (!/^pk_(live|test)_\w+$/.test(name)) unauthorized("INVALID_KEY_FORMAT", "Invalid API key format");
  if (!/^\d+$/.test(timestamp) || Math.abs(Number(timestamp) - nowSeconds) > 300) {
    unauthorized("INVALID_TIMESTAMP", "The timestamp is more than 5 minutes off");
  }
  const key = keys.get(name) ?? unauthorized("INVALID_API_KEY", "Invalid API key");
  if (signature !== createHmac("sha256", key.secret).update(signedBytes(request, timestamp)).digest("hex")) {
    unauthorized("INVALID_SIGNATURE", "Invalid request signature");
  }
  if (dialect.repeatedSignature === "refused" && key.usedSignatures.has(signature)) {
    unauthorized("INVALID_SIGNATURE", "This signature has been used before");
  }
  key.usedSignatures.add(signature);
  return key;
}

export function checkScope({ scopes }: ApiKey, needed: string): void {
  const [family, access] = needed.split(":");
  if (["*:*", `${family}:*`, `*:${access}`, needed].some((scope) => scopes.includes(scope))) return;
  const more = { required_scope: needed, available_scopes: scopes };
  throw new EarlyReply(gateError(403, "FORBIDDEN", "Insufficient scope", more));
}

export function rateLimited(
  { rateLimitAdvice: advice }: PanelicaDialect,
  limit: number,
  waitSeconds: number,
  nowSeconds: number,
): Reply {
  const inBody = advice === "bodyAndHeaders" || advice === "body";
  const more = { limit, window: "minute", ...(inBody && { retry_after: waitSeconds }) };
  const reply = gateError(429, "RATE_LIMIT_EXCEEDED", "Rate limit exceeded", more);
  const reset = {
    "x-ratelimit-reset-minute": String(Math.ceil(nowSeconds) + waitSeconds),
    "x-ratelimit-remaining-minute": "0",
  };
  const headers = {
    bodyAndHeaders: { ...reset, "retry-after": String(waitSeconds) },
    resetHeader: reset,
    body: {},
    none: {},
  };
  return { ...reply, headers: { ...reply.headers, ...headers[advice] } };
}
