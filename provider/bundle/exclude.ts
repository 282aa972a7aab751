// Patterns as git reads them in a .gitignore, plus braces. Glob libraries give ( | + ! meanings that git does not.
import { parentOf } from "./manifest";
import { matchesSegments, parseGlob, type Segment } from "./glob";

/** Whether a path is left out, by itself or with a folder that it lies in. */
export type Filter = (path: string, folder: boolean) => boolean;

const MOST_ALTERNATIVES = 1000;

interface Rule {
  negated: boolean;
  foldersOnly: boolean;
  segments: Segment[];
}

/** Git compares bytes, so `?` is one of them. */
const asBytes = (text: string): string => Buffer.from(text.normalize("NFC")).toString("latin1");

/** A line without what git ignores in it. It is empty for a comment. */
export function patternIn(line: string): string {
  const pattern = /^(?:\\.|[^ ]| +(?! |$))*/s.exec(line.replace(/^\uFEFF|\r$/g, ""))?.[0] ?? "";
  return pattern.startsWith("#") ? "" : pattern;
}

function choicesIn(inside: string): string[] {
  const [, from, to] = /^(\w)\.\.(\w)$/.exec(inside) ?? [];
  return from ? [`[${from}-${to}]`] : inside.includes(",") ? inside.split(/(?<!\\),/) : [];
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

function ruleOf(text: string, negated: boolean): Rule[] {
  const foldersOnly = text.endsWith("/");
  const glob = asBytes(foldersOnly ? text.slice(0, -1) : text);
  // To git, ./dist matches nothing. Whoever writes it means /dist, and wants it off the site.
  const segments = parseGlob(glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`);
  return segments && glob !== "" ? [{ negated, foldersOnly, segments }] : [];
}

export function excluding(lines: readonly string[]): Filter {
  const rules = lines.map(patternIn).flatMap((pattern) => {
    const negated = pattern.startsWith("!");
    return alternativesOf(negated ? pattern.slice(1) : pattern).flatMap((text) => ruleOf(text, negated));
  });
  if (rules.length === 0) return () => false;

  const folders = new Map([["", false]]);
  function excluded(path: string, folder: boolean): boolean {
    const parent = parentOf(path);
    if (!folders.has(parent)) folders.set(parent, excluded(parent, true));
    if (folders.get(parent)) return true;
    const names = asBytes(path).split("/");
    const last = rules.findLast((rule) => (folder || !rule.foldersOnly) && matchesSegments(rule.segments, names));
    return last !== undefined && !last.negated;
  }
  return excluded;
}
