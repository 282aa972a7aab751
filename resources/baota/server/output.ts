// What a command printed, as it may be shown.
import { stripVTControlCharacters } from "node:util";
import { type Operation, operations } from "../../../provider/http/operation";
import { partsOf, redact } from "../../../provider/http/redact";

const LONGEST_LINE = 400;
/** A file that a PHP config loads, such as `wp-settings.php`, is no secret, and PHP's errors name it. */
const LOADS_PHP = /^[ \t]*(require|include)(_once)?\b[\w \t().]*(["'])[\w./-]+\.php\3[ \t)]*;[ \t\r]*$/gm;
/** A site's folder, or ours for it, as far as we choose the names. The site's name is the first group. */
const OWN_PATH =
  /\/www\/(?:wwwroot|backup\/hostkit|hostkit-sites)\/([\w.-]*\w)(?:\/releases\/[0-9a-f]{12}|\/(?:releases|shared|databases|jobs|services)\b)?/g;

/** A command's words without secrets, and with our own names and paths intact. */
export function masked(
  text: string,
  known: Pick<Operation, "secrets" | "ownNames"> | undefined = operations.getStore(),
): string {
  const { secrets = [], ownNames = [] } = known ?? {};
  const parts = secrets.flatMap((secret) => partsOf(secret.replace(LOADS_PHP, "")));
  const paths = [...text.matchAll(OWN_PATH)].flatMap(([path, site = ""]) => (ownNames.includes(site) ? path : []));
  return redact(text, [...secrets, ...parts], [...new Set([...ownNames, ...paths])]);
}

/** Text without secrets, and without anything that a terminal would take for an order. */
export function printable(output: string, known?: Parameters<typeof masked>[1]): string {
  // A progress bar draws over itself. Masking comes last, since a control code may stand inside a secret.
  const lines = stripVTControlCharacters(output)
    .split("\n")
    .map((line) => line.trimEnd().split("\r").at(-1) ?? "");
  return masked(lines.join("\n").replace(/(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, ""), known);
}

/** Its last lines, indented and without secrets. Masking comes before any cut, which could leave half of one. */
export function endOf(output: string, lines: number): string {
  const all = printable(masked(output))
    .split("\n")
    .filter((line) => line.trim() !== "");
  const shown = all
    .slice(-lines)
    .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}...` : line));
  return [...(all.length > lines ? ["..."] : []), ...shown].map((line) => `  | ${line}`).join("\n");
}
