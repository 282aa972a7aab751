import type { Request } from "../../core/simulator";

function parameter(head: string, name: string): string | undefined {
  // As in Go, a backslash escapes only punctuation, and `%22` is not decoded.
  return new RegExp(`;\\s*${name}="((?:\\\\.|[^"\\\\])*)"`, "i").exec(head)?.[1]?.replace(/\\(["\\])/g, "$1");
}

/** The files posted under a field, as views of the body and not copies. A form that is cut short has none. */
export function fileParts({ headers, body }: Request, field: string): { name: string; content: Buffer }[] {
  const boundary = /^multipart\/form-data;.*boundary="?([^";]+)/i.exec(headers["content-type"] ?? "")?.[1];
  if (!boundary || !body.includes(`--${boundary}`)) return [];
  const delimiter = `\r\n--${boundary}`;
  const files = [];
  let start = body.indexOf(`--${boundary}`) + boundary.length + 2;
  while (body.toString("latin1", start, start + 2) !== "--") {
    const headEnd = body.indexOf("\r\n\r\n", start);
    const end = headEnd < 0 ? -1 : body.indexOf(delimiter, headEnd + 4);
    if (end < 0) return [];
    const head = body.toString("utf8", start, headEnd);
    const name = parameter(head, "filename");
    if (name && parameter(head, "name") === field) files.push({ name, content: body.subarray(headEnd + 4, end) });
    start = end + delimiter.length;
  }
  return files;
}
