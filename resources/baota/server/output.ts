// What a command printed, as it may be shown.
import { stripVTControlCharacters } from "node:util";
import { operations } from "../../../provider/http/operation";
import { partsOf, redact } from "../../../provider/http/redact";

const LONGEST_LINE = 400;
/** A file that a PHP config loads, such as `wp-settings.php`, is no secret, and PHP's errors name it. */
const LOADS_PHP = /^[ \t]*(require|include)(_once)?\b[\w \t().]*(["'])[\w./-]+\.php\3[ \t)]*;[ \t\r]*$/gm;
/** Nor are these, which are in most commands and settings, and in most stack traces. */
const COMMONPLACE = /^((python|pip|php|ruby)[\d.]+|127\.0\.0\.1|localhost)$/;

export function masked(text: string): string {
  const secrets = operations.getStore()?.secrets ?? [];
  const parts = secrets.flatMap((secret) => partsOf(secret.replace(LOADS_PHP, "")));
  return redact(text, [...new Set([...secrets, ...parts.filter((part) => !COMMONPLACE.test(part))])]);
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
