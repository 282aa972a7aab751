// The syntax of zone files (RFC 1035, section 5): words, quoted strings, comments, and parentheses that join lines.
import { isUtf8 } from "node:buffer";

export interface Word {
  /** Without its quotes, and with its escapes still in. */
  text: string;
  quoted: boolean;
}

/** One record or directive. */
export interface Entry {
  line: number;
  /** It begins with white space, and so has no name of its own. */
  indented: boolean;
  words: Word[];
}

export class SyntaxFault extends Error {
  constructor(
    readonly line: number,
    reason: string,
  ) {
    super(reason);
  }
}

/** Where a string that began before `at` ends: at its closing quote, or at a word's first delimiter. */
function endOf(text: string, at: number, quoted: boolean): number {
  const stops = quoted ? /[\\"\n]/g : /[\\\s;()"]/g;
  stops.lastIndex = at;
  for (let stop; (stop = stops.exec(text)); stops.lastIndex += 1) {
    if (stop[0] !== "\\") return stop.index;
    if (text[stop.index + 1] === "\n") return stop.index + 1;
  }
  return text.length;
}

/** Line ends must be LF. */
export function* entriesIn(text: string): Generator<Entry> {
  let [at, line, depth] = [0, 1, 0];
  const begin = (): Entry => ({ line, indented: /[^\S\n]/.test(text[at] ?? ""), words: [] });
  let entry = begin();
  while (at < text.length) {
    const character = text[at] ?? "";
    if (character === "\n") {
      [at, line] = [at + 1, line + 1];
      if (depth > 0) continue;
      if (entry.words.length > 0) yield entry;
      entry = begin();
    } else if (character === ";") at = text.includes("\n", at) ? text.indexOf("\n", at) : text.length;
    else if (/[\s()]/.test(character)) {
      depth += Number(character === "(") - Number(character === ")");
      if (depth < 0) throw new SyntaxFault(line, 'has a ")" that closes nothing');
      at += 1;
    } else {
      const quoted = character === '"';
      const end = endOf(text, at + Number(quoted), quoted);
      if (quoted && text[end] !== '"') throw new SyntaxFault(line, "has a quote that is not closed on its line");
      entry.words.push({ text: text.slice(at + Number(quoted), end), quoted });
      at = end + Number(quoted);
    }
  }
  if (depth > 0) throw new SyntaxFault(entry.line, 'has a "(" that is never closed');
  if (entry.words.length > 0) yield entry;
}

/** The words of a pasted value, whatever its line ends. */
export function wordsIn(typed: string): Word[] {
  return [...entriesIn(typed.replace(/\r\n?/g, "\n"))].flatMap(({ words }) => words);
}

/** The text of these words, joined. `\DDD` is one byte, and a character may be split between two strings. */
export function textOf(words: readonly Word[]): string {
  const bytes = words.map(({ text }) =>
    Buffer.from(text)
      .toString("latin1")
      .replace(/\\(\d{3}|.)/gs, (whole, escaped: string) => {
        if (escaped.length === 1) return escaped;
        if (Number(escaped) > 255) throw new Error(`has ${whole}, but an escape goes up to \\255`);
        return String.fromCharCode(Number(escaped));
      }),
  );
  const joined = Buffer.from(bytes.join(""), "latin1");
  if (!isUtf8(joined)) throw new Error("has escapes that are not UTF-8 text");
  return joined.toString();
}
