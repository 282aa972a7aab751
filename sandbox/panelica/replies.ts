import { randomUUID } from "node:crypto";
import { EarlyReply, json, type Reply } from "../core/simulator";
import type { Call } from "./call";
import type { PanelicaDialect } from "./dialects";
import type { Row } from "./state";

const CODES: Record<number, string> = { 400: "BAD_REQUEST", 403: "FORBIDDEN", 404: "NOT_FOUND", 409: "CONFLICT" };

/** What the router answers for a route that this panel does not have. */
export const NO_SUCH_ROUTE: Reply = {
  status: 404,
  headers: { "content-type": "text/plain" },
  body: "404 page not found",
};

/** The form of errors from authentication, scopes and the rate limit. */
export function gateError(status: number, code: string, message: string, more: object = {}): Reply {
  return json({ status: "error", error: { code, message, ...more }, request_id: randomUUID() }, status);
}

/** An error from a route. `key` is what a panel shows when it fails to translate the sentence. */
export function fail({ dialect }: Call, status: number, sentence: string, key: string, details?: string): never {
  const error = {
    sentence,
    key: `apiErrors.external.${key}`,
    object: { code: CODES[status] ?? "INTERNAL_ERROR", message: sentence },
  }[dialect.errorForm];
  throw new EarlyReply(json({ status: "error", error, details }, status));
}

export function badRequest(call: Call, details: string): never {
  return fail(call, 400, "Invalid Request Body", "invalidRequest", details);
}

export function conflict(call: Call, details: string): never {
  return fail(call, call.dialect.conflictStatus, "Failed to create", "createFailed", details);
}

export function missing(call: Call, kind: string): never {
  return fail(
    call,
    call.dialect.missingStatus,
    `${kind} not found`,
    `${kind.toLowerCase().replaceAll(" ", "")}.notFound`,
  );
}

export function find<Item>(call: Call, rows: Map<string, Item>, kind: string, id = call.id): Item {
  return rows.get(id) ?? missing(call, kind);
}

function view(dialect: PanelicaDialect, row: object): object {
  const spell = (key: string, value: unknown): unknown => {
    if (dialect.letterCase === "kept" || typeof value !== "string") return value;
    if (key === "status") return value.toUpperCase();
    return key === "email" || key === "role" ? value.toLowerCase() : value;
  };
  const shown = Object.entries(row).filter(([key]) => !/^(password|stock|php)$|[A-Z]/.test(key));
  return Object.fromEntries(shown.map(([key, value]) => [key, spell(key, value)]));
}

export function noData(dialect: PanelicaDialect): Reply {
  return dialect.noDataStatus === 204 ? { status: 204 } : json({ status: "success", message: "Done" });
}

export function one({ dialect }: Pick<Call, "dialect">, row: object, status = 200): Reply {
  const data = view(dialect, row);
  return json(dialect.envelope === "bare" ? data : { status: "success", data }, status);
}

export function many({ dialect, listCap }: Call, rows: object[]): Reply {
  const ordered = dialect.listOrder === "newestFirst" ? rows.toReversed() : rows;
  // A bare array has no `total`, so nothing could tell that it was cut.
  const isCut = dialect.lists === "cutShort" && dialect.envelope === "wrapped";
  const shown = ordered.slice(0, isCut ? listCap : undefined).map((row) => view(dialect, row));
  const data = rows.length > 0 ? shown : { array: [], null: null, absent: undefined }[dialect.emptyList];
  return json(dialect.envelope === "bare" ? (data ?? null) : { status: "success", data, total: rows.length });
}

export function created(call: Call, row: Row, alwaysGivesId = false): Reply {
  const { createReply, createStatus } = call.dialect;
  if (createReply === "noId" && !alwaysGivesId) return noData(call.dialect);
  return one(call, createReply === "object" ? row : { id: row.id }, createStatus);
}
