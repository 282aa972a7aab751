import { createHmac } from "node:crypto";
import { isObject, parseJson } from "../core/text";
import { Params, refuse } from "./call";
import type { LunanodeDialect } from "./dialects";
import type { LunanodeState } from "./state";

export interface KeyPair {
  apiId: string;
  apiKey: string;
}

export interface Credential {
  apiKey: string;
  state: LunanodeState;
  usedNonces: Set<string>;
}

const AUTH_FAILURE =
  "authentication failure; common reasons: bad nonce (computer time off), source IP mismatch, invalid API id/key";

/** Checks the signature over the text as it was received, and gives the caller's account and parameters. */
export function authenticate(
  path: string,
  form: URLSearchParams,
  credentials: Map<string, Credential>,
  dialect: LunanodeDialect,
  nowSeconds: number,
): { state: LunanodeState; params: Params } {
  const text = form.get("req") ?? "";
  const nonce = form.get("nonce") ?? "";
  const fields = parseJson(text);
  if (!isObject(fields)) refuse(AUTH_FAILURE);
  const { apiKey, state, usedNonces } = credentials.get(String(fields.api_id)) ?? refuse(AUTH_FAILURE);
  const accepted =
    fields.api_partialkey === apiKey.slice(0, 64) &&
    form.get("signature") === createHmac("sha512", apiKey).update(`${path}|${text}|${nonce}`).digest("hex") &&
    /^\d+$/.test(nonce) &&
    Math.abs(Number(nonce) - nowSeconds) <= dialect.allowedSkewSeconds &&
    (dialect.rawNonAscii === "accepted" || !/[\u0080-\uffff]/.test(text)) &&
    (dialect.repeatedNonce === "accepted" || !usedNonces.has(nonce));
  if (!accepted) refuse(AUTH_FAILURE);
  usedNonces.add(nonce);
  return { state, params: toParams(fields) };
}

export function toParams(fields: Record<string, unknown>): Params {
  const entries = Object.entries(fields).map(([name, value]): [string, string] =>
    typeof value === "string" || typeof value === "number" ? [name, String(value)] : refuse(`invalid ${name}`),
  );
  return new Params(Object.fromEntries(entries));
}
