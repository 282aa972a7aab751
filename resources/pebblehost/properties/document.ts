// A Java properties file, read as the game reads it. An edit leaves every other line as it is.
import { isUtf8 } from "node:buffer";
import { refuse } from "../../../provider/errors";

const ESCAPES: Record<string, string> = { t: "\t", n: "\n", r: "\r", f: "\f" };

interface Line {
  /** With the lines that continue it, and its line end. */
  raw: string;
  key?: string;
  value?: string;
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|([^])|$)/g, (_, code: string | undefined, letter: string = "") =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );
}

/** `\uXXXX` is the one form that every version of the game reads alike. */
function escaped(text: string): string {
  return text.replace(/^ |[\\:=#!]|[^ -~]/g, (mark) => {
    const letter = Object.keys(ESCAPES).find((name) => ESCAPES[name] === mark);
    return letter || mark <= "~"
      ? `\\${letter ?? mark}`
      : `\\u${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  });
}

function isContinued(line: string): boolean {
  const text = line.replace(/\r?\n$|\r$/, "");
  let backslashes = 0;
  while (text[text.length - 1 - backslashes] === "\\") backslashes++;
  return backslashes % 2 === 1;
}

function split(logical: string): Pick<Line, "key" | "value"> {
  let end = 0;
  while (end < logical.length && !" \t\f:=".includes(logical.charAt(end))) end += logical[end] === "\\" ? 2 : 1;
  return {
    key: unescaped(logical.slice(0, end)),
    value: unescaped(logical.slice(end).replace(/^[ \t\f]*[:=]?[ \t\f]*/, "")),
  };
}

function linesIn(text: string): Line[] {
  const physical = text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
  const lines: Line[] = [];
  for (let at = 0; at < physical.length;) {
    const parts = [physical[at++] ?? ""];
    const isEntry = !/^[ \t\f]*([#!\r\n]|$)/.test(parts[0] ?? "");
    while (isEntry && isContinued(parts.at(-1) ?? "") && at < physical.length) parts.push(physical[at++] ?? "");
    const pieces = parts.map((part) =>
      part.replace(/^[ \t\f]+|[\r\n]+/g, "").slice(0, isContinued(part) ? -1 : undefined),
    );
    lines.push({ raw: parts.join(""), ...(isEntry && split(pieces.join(""))) });
  }
  return lines;
}

export class PropertiesDocument {
  private readonly encoding: BufferEncoding;
  private readonly lines: Line[];

  constructor(bytes: Buffer) {
    if (bytes.subarray(0, 200).includes(0))
      refuse(
        "server.properties is UTF-16 or binary, which the game cannot read either.\nSave it as UTF-8, or delete it.",
      );
    this.encoding = isUtf8(bytes) ? "utf8" : "latin1";
    this.lines = linesIn(bytes.toString(this.encoding));
  }

  /** If a key appears twice, the last value wins. */
  get values(): Map<string, string> {
    return new Map(this.lines.flatMap(({ key, value = "" }) => (key === undefined ? [] : [[key, value]])));
  }

  /** The file with these keys set, and those that are `null` removed. */
  edited(changes: Map<string, string | null>): Buffer {
    const [end = "\n"] = /\r\n$/.exec(this.lines[0]?.raw ?? "") ?? [];
    const unwritten = new Map(changes);
    const take = (key: string): string => {
      const value = unwritten.get(key) ?? undefined;
      unwritten.delete(key);
      return value === undefined ? "" : `${key}=${escaped(value)}${end}`;
    };
    const kept = this.lines.map(({ raw, key }) => (key !== undefined && changes.has(key) ? take(key) : raw)).join("");
    const added = [...unwritten.keys()].map(take).join("");
    // A last line that is unfinished, or that ends in a backslash, would swallow the next.
    const gap = (/[^\r\n]$/.test(kept) ? end : "") + (isContinued(kept) ? "\r\n" : "");
    return Buffer.from(kept + (added && gap) + added, this.encoding);
  }
}
