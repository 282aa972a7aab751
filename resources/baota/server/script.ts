// Gives a file of `scripts/` its inputs. This is the only way in which text gets into a script of ours.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

type Input = string | number | boolean | readonly string[];

const loaded = new Map<string, string>();

/** One word that the shell takes literally. */
export function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** The server has none of these files, so a line such as `. lib/health.sh` is replaced by that file's text. */
export function textOfScript(file: string): string {
  const read = (): string =>
    readFileSync(join(__dirname, "scripts", file), "utf8")
      .replaceAll("\r\n", "\n")
      .replace(/^\. (\S+\.sh)$/gm, (_line, included: string) => textOfScript(included));
  return loaded.get(file) ?? loaded.set(file, read()).get(file) ?? "";
}

/** Jobs are uploaded, and a list can name every file of a site, so long inputs are compressed. */
const printPacked = (text: string): string => `printf %s ${gzipSync(text).toString("base64")} | base64 -d | gzip -d`;

function printList(items: readonly string[]): string {
  if (items.length === 0) return ":";
  if (items.length < 50) return `printf '%s\\0' ${items.map(quote).join(" ")}`;
  return printPacked(items.map((item) => `${item}\0`).join(""));
}

function define(name: string, value: Input): string {
  if (typeof value === "object")
    return name.startsWith("print_") ? `${name}() { ${printList(value)}; }` : `${name}=(${value.map(quote).join(" ")})`;
  const text = String(value);
  // The dot keeps the text's final line ends, which bash would strip.
  return text.length < 2000 ? `${name}=${quote(text)}` : `${name}=$(${printPacked(`${text}.`)}); ${name}=\${${name}%.}`;
}

/**
 * Each input becomes a shell variable or an array. It is not exported, so no child process gets a secret. A list whose
 * name starts with `print_` becomes a function that prints each item with a NUL after it, as `xargs -0` reads them.
 */
export function script(name: string, inputs: Record<string, Input> = {}): string {
  const text = textOfScript(`${name}.sh`);
  // An input that is left out would be an empty path in a command that runs as root.
  const expected = [...text.matchAll(/^# Inputs: (.*)$/gm)].flatMap(([, names = ""]) => names.split(" ")).sort();
  if (expected.join() !== Object.keys(inputs).sort().join()) throw new Error(`${name}.sh takes ${expected.join(", ")}`);
  const definitions = Object.entries(inputs).map(([input, value]) => define(input, value));
  return [...definitions, text.replace(/^ *(#.*)?\n/gm, "")].join("\n");
}
