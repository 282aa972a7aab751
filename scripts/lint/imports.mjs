// ESLint rules for the way that imports go. The usual plug-in passes over imports of types, and every cycle here had one.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import ts from "typescript";

function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const base = resolve(dirname(file), fileName);
    const target = fileName.startsWith(".") && [`${base}.ts`, resolve(base, "index.ts")].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

const known = new Map();

function targetsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs)
    known.set(file, { mtimeMs, imports: importsIn(file, readFileSync(file, "utf8")) });
  return known.get(file).imports.map(({ target }) => target);
}

/** The files by which `from` leads to `goal`, if it does. */
function wayTo(goal, from, seen = new Set()) {
  if (from === goal) return [goal];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const rest = wayTo(goal, next, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** A rule from a function that says what is wrong with importing a file. */
const ruleOf = (fault) => ({
  meta: { type: "problem", schema: false },
  create: ({ cwd, filename, sourceCode, options, report }) => ({
    Program() {
      const named = (file) => relative(cwd, file).replaceAll(sep, "/");
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const message = fault(filename, target, named, ...options);
        if (message) report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
});

export const rules = {
  "no-cycle": ruleOf((file, target, named) => {
    const way = wayTo(file, target);
    return way && `This closes a cycle: ${way.map(named).join(" -> ")}`;
  }),

  /** Takes, for the start of each path, the starts of those that it may import. The longest start of a path is its room. */
  direction: ruleOf((file, target, named, rooms) => {
    const room = Object.keys(rooms)
      .filter((start) => named(file).startsWith(start))
      .sort((a, b) => b.length - a.length)[0];
    if (room === undefined || [room, ...rooms[room]].some((start) => named(target).startsWith(start))) return undefined;
    return `${room} may not import ${named(target)}. See docs/architecture.md.`;
  }),
};
