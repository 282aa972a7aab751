import { unescape as percentDecode } from "node:querystring";
import type { Request } from "../core/simulator";
import { parseJson } from "../core/text";
import { raise } from "./exception";
import { unescapeHtml } from "./text";

/** Query and body merged. As on the panel, reading a parameter that is absent raises an exception. */
export class Params {
  /** The multipart file named `blob`. */
  blob?: Buffer;
  /** The request came by aaPanel's `/v2` routes. */
  readonly isV2: boolean;
  private readonly values: Map<string, string>;

  constructor(request: Request, readsJson: boolean) {
    this.isV2 = request.url.pathname.startsWith("/v2/");
    this.values = new Map(request.url.searchParams);
    const type = request.headers["content-type"] ?? "";
    const boundary = /^multipart\/form-data.*boundary="?([^";]+)/i.exec(type)?.[1];
    if (boundary) this.readMultipart(request.body, boundary);
    else if (/^application\/x-www-form-urlencoded/i.test(type)) this.add(new URLSearchParams(request.body.toString()));
    else if (readsJson && /^application\/json/i.test(type))
      this.add(Object.entries(parseJson(request.body.toString()) ?? {}));
    this.filter("path", (path) => fixSlashes(unescapeHtml(path)).replace(/->.*/s, "").trim());
    for (const name of ["sfile", "dfile"]) this.filter(name, (path) => fixSlashes(unescapeHtml(path)));
    this.filter("filename", unescapeHtml);
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  optional(name: string): string | undefined {
    return this.values.get(name);
  }

  text(name: string): string {
    return this.values.get(name) ?? raise(`'dict_obj' object has no attribute '${name}'`);
  }

  percentDecoded(name: string): string {
    return percentDecode(this.text(name));
  }

  integer(name: string, fallback?: number): number {
    if (fallback !== undefined && !this.optional(name)) return fallback;
    return /^\s*-?\d+\s*$/.test(this.text(name)) ? Number(this.text(name)) : raise(`${name} is not an integer`);
  }

  /** The `id` parameter. Text that is no number matches no row. */
  id(): number {
    return Number(this.text("id"));
  }

  json(name: string): unknown {
    return parseJson(this.text(name)) ?? raise(`${name} is not JSON`);
  }

  list(name: string): unknown[] {
    const value = this.json(name);
    return Array.isArray(value) ? value : raise(`${name} is not a list`);
  }

  private add(pairs: Iterable<[string, unknown]>): void {
    for (const [name, value] of pairs) this.values.set(name, typeof value === "string" ? value : JSON.stringify(value));
  }

  private filter(name: string, change: (value: string) => string): void {
    if (this.has(name)) this.values.set(name, change(this.text(name)));
  }

  private readMultipart(body: Buffer, boundary: string): void {
    const delimiter = `\r\n--${boundary}`;
    for (let start = body.indexOf(`--${boundary}`); start >= 0;) {
      const headersEnd = body.indexOf("\r\n\r\n", start);
      const end = body.indexOf(delimiter, headersEnd + 2);
      if (headersEnd < 0 || end < 0) return;
      const headers = body.toString("utf8", start, headersEnd);
      const name = /;\s*name="?([^";\r]*)/i.exec(headers)?.[1] ?? "";
      const content = body.subarray(headersEnd + 4, end);
      if (!/;\s*filename=/i.test(headers)) this.values.set(name, content.toString());
      else if (name === "blob") this.blob = content;
      start = end + delimiter.length;
    }
  }
}

function fixSlashes(path: string): string {
  return path.replaceAll("//", "/").replaceAll("\\", "/");
}
