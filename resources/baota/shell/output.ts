// What a command printed, as it may be shown.
import { stripVTControlCharacters } from "node:util";
import { operations } from "../../../provider/http/operation";
import { partsOf, redact } from "../../../provider/http/redact";

const LONGEST_LINE = 400;

export function masked(text: string): string {
  const secrets = operations.getStore()?.secrets ?? [];
  return redact(text, [...new Set([...secrets, ...secrets.flatMap(partsOf)])]);
}

/** Its last lines, indented and without secrets. Masking comes before any cut, which could leave half of one. */
export function endOf(output: string, lines: number): string {
  const all = masked(stripVTControlCharacters(output))
    .split("\n")
    // A progress bar draws over itself.
    .map((line) => line.trimEnd().split("\r").at(-1) ?? "")
    .map((line) => line.replace(/(?!\t)\p{Cc}/gu, ""))
    .filter((line) => line.trim() !== "");
  const shown = all
    .slice(-lines)
    .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}...` : line));
  return [...(all.length > lines ? ["..."] : []), ...shown].map((line) => `  | ${line}`).join("\n");
}
