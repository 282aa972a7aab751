// Writes values, and their changes, as Markdown.
import { UNKNOWN } from "../../../provider/declaration/values";
import { SECRET } from "../input/document";
import { gapsBetween } from "../plan/align";
import { type Difference, LONGEST_VALUE } from "../plan/differences";
import { code, counted, excerpt, fence, literal } from "./text";

const LONGEST_LINE = 160;
/** How much is kept of what two long texts have in common before they differ. */
const LEAD_IN = 16;
const CONTEXT_LINES = 2;
const MOST_DIFF_LINES = 40;
const DIGEST = /^[0-9a-f]{32,}$/;

function textOf(value: unknown, quoted = false): string {
  const text = typeof value === "string" && !quoted ? literal(value) : (JSON.stringify(value) ?? "");
  return text.replaceAll(`"${UNKNOWN}"`, UNKNOWN).replaceAll(UNKNOWN, "(known after apply)");
}

function inWords(value: unknown): string | undefined {
  if (value === undefined) return "_not set_";
  if (value === UNKNOWN) return "_known after apply_";
  return value === SECRET ? "_secret_" : undefined;
}

function linesOf(value: unknown): string[] | undefined {
  return typeof value === "string" && value.trimEnd().includes("\n") ? value.replace(/\n$/, "").split("\n") : undefined;
}

function lineCount(value: unknown): string | undefined {
  const lines = linesOf(value);
  return lines && `_${counted(lines.length, "line")}_`;
}

/** Where to start showing two texts, so that their first difference is in view. */
function startOfInterest(a: string, b: string, room: number): number {
  let common = 0;
  while (common < a.length && a[common] === b[common]) common++;
  return common < room - LEAD_IN ? 0 : common - LEAD_IN;
}

export function valueCell(value: unknown): string {
  const text = textOf(value);
  return inWords(value) ?? lineCount(value) ?? code(excerpt(text, DIGEST.test(text) ? 12 : LONGEST_VALUE));
}

/** The cells for the old and the new value, shortened so that their difference stays in view. */
export function valueCells({ before, after }: Difference): [string, string] {
  const cells: [string, string] = [valueCell(before), valueCell(after)];
  if ([before, after].some((value) => inWords(value) ?? lineCount(value))) return cells;
  const quoted = textOf(before) === textOf(after);
  const [old, wanted] = [textOf(before, quoted), textOf(after, quoted)];
  const start = startOfInterest(old, wanted, LONGEST_VALUE);
  if (start === 0 && cells[0] !== cells[1]) return cells;
  return [code(excerpt(old, LONGEST_VALUE, start)), code(excerpt(wanted, LONGEST_VALUE, start))];
}

function diffLines(before: string[], after: string[]): string[] {
  const lines: string[] = [];
  let shownTo = 0;
  const context = (from: number, to: number): void => {
    for (const line of after.slice(from, to)) lines.push(`  ${excerpt(line, LONGEST_LINE)}`);
  };
  const gaps = gapsBetween(before, after);
  for (const [index, gap] of gaps.entries()) {
    const from = Math.max(shownTo, gap.afterStart - CONTEXT_LINES);
    if (from > shownTo) lines.push(`@@ line ${from + 1} @@`);
    context(from, gap.afterStart);
    const [removed, added] = [before.slice(gap.beforeStart, gap.beforeEnd), after.slice(gap.afterStart, gap.afterEnd)];
    const shown = (line: string, other = ""): string =>
      excerpt(line, LONGEST_LINE, startOfInterest(line, other, LONGEST_LINE));
    removed.forEach((line, offset) => lines.push(`- ${shown(line, added[offset])}`));
    added.forEach((line, offset) => lines.push(`+ ${shown(line, removed[offset])}`));
    shownTo = Math.min(gap.afterEnd + CONTEXT_LINES, gaps[index + 1]?.afterStart ?? after.length);
    context(gap.afterEnd, shownTo);
  }
  return lines;
}

/** The changed lines of a text of several lines, which a table cannot hold. */
export function textDiff({ before, after }: Difference): { block: string; lines: number } | undefined {
  if (!linesOf(before) && !linesOf(after)) return undefined;
  if ([before, after].some((side) => side !== undefined && (typeof side !== "string" || inWords(side))))
    return undefined;
  // A line end that both sides have is not worth showing, but a change of one is.
  const both = (ending: string): boolean => [before, after].every((side) => String(side ?? ending).includes(ending));
  const unterminated = [before, after].some((side) => typeof side === "string" && !side.endsWith("\n"));
  const split = (side: unknown): string[] => {
    if (typeof side !== "string") return [];
    return (unterminated ? side : side.replace(/\r?\n$/, "")).split(both("\r\n") ? /\r?\n/ : "\n");
  };
  const lines = diffLines(split(before), split(after));
  const rest = lines.length - MOST_DIFF_LINES;
  const shown = rest > 0 ? [...lines.slice(0, MOST_DIFF_LINES), `@@ ${counted(rest, "more line")} @@`] : lines;
  return { block: fence(shown, "diff"), lines: shown.length };
}
