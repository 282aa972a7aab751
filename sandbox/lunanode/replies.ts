import { htmlError, type Reply } from "../core/simulator";
import { escapeHtml, isObject, mapScalars, phpJson } from "../core/text";
import type { Cloud, Result } from "./call";
import type { LunanodeDialect } from "./dialects";

type Row = Record<string, unknown>;

/** A list in its `usual` form, unless the dialect has another. Numbered rows sit beside `success`, with no key. */
export function collection(
  { dialect }: Cloud,
  key: string,
  rows: Row[],
  usual: "arrays" | "objects" = "arrays",
  idKey = "id",
): Row {
  const form = dialect.collections === "usual" ? usual : dialect.collections;
  if (form === "numbered") return numbered(rows);
  if (rows.length === 0) {
    const empty = { array: [], object: {}, blank: "", absent: undefined }[dialect.emptyCollection];
    return empty === undefined ? {} : { [key]: empty };
  }
  return { [key]: form === "arrays" ? rows : Object.fromEntries(rows.map((row) => [String(row[idKey]), row])) };
}

export function numbered(rows: Row[]): Row {
  return Object.fromEntries(rows.entries());
}

export function success(dialect: LunanodeDialect, result: Result): Reply {
  if (Buffer.isBuffer(result)) {
    return { status: 200, headers: { "content-type": "application/octet-stream" }, body: result };
  }
  return encode(dialect, { success: "yes", ...(result ?? {}) }, 200);
}

export function failure(dialect: LunanodeDialect, message: string): Reply {
  // That a failed authentication comes as JSON under HTTP 200 is on record, wording included.
  if (message.startsWith("authentication failure")) return encode(dialect, { success: "no", error: message }, 200);
  if (dialect.errorReply === "html") return htmlError(400, "Bad Request");
  const error = dialect.errorWording === "usual" ? message : reword(message);
  return encode(dialect, { success: "no", error }, dialect.errorReply === "json200" ? 200 : 400);
}

function reword(message: string): string {
  if (/^invalid /.test(message)) return message.replace(/^invalid (.*)/, "could not use the specified $1");
  if (/Conflict|must be available|in use/.test(message)) return "the operation cannot be performed right now";
  return message.replace("already exists", "was added before");
}

function encode(dialect: LunanodeDialect, body: Row, status: number): Reply {
  const encoded = mapScalars(dialect.extraKeys ? withExtraKeys(body) : body, (scalar) => {
    if (scalar === undefined) return { blank: "", null: null, absent: undefined }[dialect.unsetValue];
    if (typeof scalar === "number") return dialect.scalars === "strings" ? String(scalar) : scalar;
    return typeof scalar === "string" && dialect.text === "escaped" ? escapeHtml(scalar) : scalar;
  });
  return { status, headers: { "content-type": "application/json" }, body: phpJson(encoded) };
}

/** Adds a key to the envelope and to each record. Maps keyed by id get none, as it would be a bogus item. */
function withExtraKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withExtraKeys);
  if (!isObject(value)) return value;
  const copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withExtraKeys(item)]));
  const isRecord = ["success", "id", "name", "hostname"].some((key) => typeof (value[key] ?? {}) !== "object");
  return isRecord ? { ...copy, revision: 2 } : copy;
}
