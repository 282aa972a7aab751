// Patterns as git reads them in a .gitignore, plus braces. They decide the content hash, so their meaning must not change.
import type ignore from "ignore";

/** Whether a path is left out, by itself or with a folder that it lies in. */
export type Filter = (path: string, folder: boolean) => boolean;

const MOST_ALTERNATIVES = 1000;

/** Git compares bytes, so `?` matches one byte and not one character. */
const asBytes = (text: string): string => Buffer.from(text.normalize("NFC")).toString("latin1");

/** A line without what git ignores in it. It is empty for a comment. */
export function patternIn(line: string): string {
  const pattern = /^(?:\\.|[^ ]| +(?! |$))*/s.exec(line.replace(/^\uFEFF|\r$/g, ""))?.[0] ?? "";
  return pattern.startsWith("#") ? "" : pattern;
}

function choicesIn(inside: string): string[] {
  const [, from, to] = /^(\w)\.\.(\w)$/.exec(inside) ?? [];
  if (from) return [`[${from}-${to}]`];
  return inside.includes(",") ? inside.split(/(?<!\\),/) : [];
}

/** The pattern itself, as git would take it, and each reading of its braces. */
export function alternativesOf(pattern: string): string[] {
  const found = new Set([pattern]);
  for (const text of found) {
    for (const { 0: whole, 1: inside = "", index } of text.matchAll(/(?<!\\)\{([^{}]*)\}/g)) {
      const choices = choicesIn(inside);
      for (const choice of choices) found.add(text.slice(0, index) + choice + text.slice(index + whole.length));
      if (choices.length > 0) break;
    }
    if (found.size > MOST_ALTERNATIVES) throw new Error(`has braces with more than ${MOST_ALTERNATIVES} readings`);
  }
  return [...found];
}

/** One reading of a pattern's braces, as the line that means it in a .gitignore. */
function asGitignoreLine(reading: string): string {
  return (
    asBytes(reading)
      // To git, ./dist matches nothing. Whoever writes it means /dist, and wants it off the site.
      .replace(/^\.\/(?=.)/s, "/")
      // Git lets ** span folders beside an escaped slash too, and the library does not.
      .replace(/\\.(?!$)/gs, (escape, at) => (escape === "\\/" && at > 0 ? "/" : escape))
      // A run of ** means what one does, and each more would multiply the library's backtracking.
      .replace(/(?<=^|\/)(\*{2,}\/)+/g, "**/")
      // Braces can put at either end a character that git would not take literally there.
      .replace(/^[!#]/, "\\$&")
      .replace(/\\.| $/gs, (found) => (found === " " ? "\\ " : found))
  );
}

export function excluding(lines: readonly string[]): Filter {
  const rules = lines.map(patternIn).flatMap((pattern) => {
    const negation = pattern.startsWith("!") ? "!" : "";
    return alternativesOf(pattern.slice(negation.length)).map((reading) => negation + asGitignoreLine(reading));
  });
  if (rules.length === 0) return () => false;

  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most sources exclude nothing, and need not load it.
  const matcher = (require("ignore") as typeof ignore)({ ignorecase: false, allowRelativePaths: true }).add(rules);
  return (path, folder) => matcher.ignores(asBytes(folder ? `${path}/` : path));
}
