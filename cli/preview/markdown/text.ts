// Names, values and messages reach the Markdown only through here. In a code span or a fence, GitHub reads no
// markup, HTML, mention, link or emoji, so it is enough that nothing can end one early.
import { MARKER_OPENING } from "../marker";

/** What could end a line, hide text or reorder it. A joiner is harmless, and part of many emoji and words. */
const INVISIBLE = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function escaped(character: string): string {
  return character
    .split("")
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .join("");
}

function visible(text: string): string {
  return text.replace(INVISIBLE, escaped).replaceAll(MARKER_OPENING, escaped("<") + MARKER_OPENING.slice(1));
}

function backticksAround(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}

/** At most `most` characters from `start` on, with an ellipsis wherever something is cut. */
export function excerpt(text: string, most: number, start = 0): string {
  if (text.length <= most) return text;
  const part = text.slice(start, start + most).replace(/^\p{Cs}|\p{Cs}$/gu, "");
  return `${start > 0 ? "…" : ""}${part}${start + most < text.length ? "…" : ""}`;
}

/** Text as it is, or quoted as in JSON where it would be misread or could not be seen. */
export function literal(text: string): string {
  return /^$|^\s|\s$|\\\|/.test(text) || text.search(INVISIBLE) >= 0 ? JSON.stringify(text) : text;
}

/** A code span outside a table. */
export function code(text: string): string {
  const content = visible(text) || '""';
  const ticks = backticksAround(content, 1);
  const padding = /^[` ]|[` ]$/.test(content) ? " " : "";
  return `${ticks}${padding}${content}${padding}${ticks}`;
}

/** A name as a code span, shortened if it is long. */
export function name(text: string): string {
  return code(excerpt(literal(text), 100));
}

/** A type or an argument's path. It needs no code span if GitHub can make nothing of it, not even a link. */
export function term(text: string): string {
  return /^(?!.*www\.|.*\b[\da-f]{7,}\b)[a-z][a-z\d]{0,39}(\.[a-z][a-z\d]{0,39}){0,3}$/i.test(text) ? text : name(text);
}

/** A row of a table. Its pipes are escaped even inside code spans, because a table is split first. */
export function row(cells: string[]): string {
  // Renderers disagree about a pipe after an even number of backslashes, so the number is always made odd.
  const escape = (_pipe: string, slashes: string): string => `${slashes}${slashes.length % 2 ? "\\\\" : "\\"}|`;
  return `| ${cells.map((cell) => cell.replace(/(\\*)\|/g, escape)).join(" | ")} |`;
}

export function fence(lines: string[], language: "text" | "diff"): string {
  const content = lines.map((line) => line.split("\t").map(visible).join("\t")).join("\n");
  const ticks = backticksAround(content, 3);
  return `${ticks}${language}\n${content}\n${ticks}`;
}

/** `summary` is not escaped, so it must hold no name or value from the preview. */
export function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

export function number(count: number): string {
  return count.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few items, and how many more there are. */
export function some(items: string[], most: number, separator = ", "): string {
  const rest = items.length > most ? [`and ${number(items.length - most)} more`] : [];
  return [...items.slice(0, most), ...rest].join(separator);
}

/** An amount always has its sign, which also keeps GitHub from reading two of them as a formula. */
export function dollars(usd: number): string {
  const amount = Math.abs(usd).toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  return `${usd <= -0.005 ? "-" : "+"}$${amount}`;
}
