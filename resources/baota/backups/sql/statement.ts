// Reads and edits one statement. Patterns run on its outline, so that nothing in a string or a comment is taken for code.

export const NAME = '(?:`(?:[^`]|``)+`|"[\\w$-]+"|[\\w$\\x80-\\xff]+)';
const MODIFIERS = "(?:\\s+(?:LOW_PRIORITY|HIGH_PRIORITY|DELAYED|QUICK|IGNORE|IF\\s+(?:NOT\\s+)?EXISTS))*";
const OBJECT = "TABLES?|VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|SEQUENCE";

const TOKEN =
  /`[^`]*`|'[^'\\]*(?:\\[^][^'\\]*)*'?|"[^"\\]*(?:\\[^][^"\\]*)*"?|\/\*M?!\d*|\/\*[^]*?\*\/|\*\/|(?:#|--(?=\s)).*/g;
const ACCOUNT_PART = "(?:`[^`]*`|'[^']*'|\"[^\"]*\"|[\\w.%$-]+)";
const DEFINER = RegExp(`\\bDEFINER\\s*=\\s*${ACCOUNT_PART}(?:\\s*@\\s*${ACCOUNT_PART}|\\(\\))?`, "gi");
const DOTTED = RegExp(`(?<![@.\\w$])(${NAME})((?:\\.(?:${NAME}|\\*))*)`, "g");
const BEFORE_OBJECT = RegExp(`\\b(?:FROM|JOIN|INTO|UPDATE|REFERENCES|CALL|${OBJECT})${MODIFIERS}[\\s(]*$`, "i");

const WRITES = RegExp(
  `^(?:(?:INSERT|REPLACE)${MODIFIERS}(?:\\s+INTO)?|UPDATE|DELETE${MODIFIERS}\\s+FROM|TRUNCATE(?:\\s+TABLE)?|` +
    `(?:CREATE|DROP|ALTER|RENAME|LOCK)\\b[^(]*?\\b(?:${OBJECT}|ON))\\b${MODIFIERS}\\s*(${NAME})(\\s*\\.)?`,
  "i",
);
const LISTS_TABLES = /^(?:DROP|RENAME|LOCK)\b/i;
const QUALIFIER = RegExp(`(${NAME})\\s*\\.\\s*${NAME}`, "g");
const RENAMES = RegExp(`^ALTER\\b[^]*\\bRENAME\\s+(?:TO\\s+|AS\\s+)?(${NAME})\\s*\\.`, "i");

export interface Edit {
  at: number;
  length: number;
  text: string;
}

/** The statement at the same length, with blanks for its comments, its version marks and the contents of its strings. */
export function outlineOf(sql: string): string {
  return sql.replace(TOKEN, (token) => {
    if (/^(`|"[\w$-]+"$)/.test(token)) return token;
    return /^['"]./s.test(token) ? `'${" ".repeat(token.length - 2)}'` : " ".repeat(token.length);
  });
}

export const unquoted = (name: string): string => name.replace(/^[`"]|[`"]$/g, "");

/** The databases that a statement writes to. An empty name stands for the one in use. */
export function databasesWrittenBy(code: string): string[] {
  const [, first, dot] = WRITES.exec(code) ?? [];
  if (first === undefined) return [];
  const others = LISTS_TABLES.test(code) ? [...code.matchAll(QUALIFIER)] : [RENAMES.exec(code)];
  return [dot ? first : "", ...others.flatMap((found) => found?.[1] ?? [])].map(unquoted);
}

/** Only root may name another account as the definer. Without one, it is whoever imports. */
export function withoutDefiner(outline: string): Edit[] {
  if (!/^\s*(CREATE|ALTER)\b(?!\s+TABLE)/i.test(outline)) return [];
  return [...outline.matchAll(DEFINER)]
    .slice(0, 1)
    .map(({ index, 0: { length } }) => ({ at: index, length, text: "" }));
}

/** `shop.id` may also be a column of a table or an alias named like the database, which the statement then mentions. */
export function renaming(outline: string, isOld: (name: string) => boolean, database: string): Edit[] {
  const names = [...outline.matchAll(DOTTED)].map(({ index: at, 0: whole, 1: first = "" }) => ({
    at,
    first,
    parts: (whole.match(RegExp(`${NAME}|\\*`, "g")) ?? []).map(unquoted),
    isCall: outline[at + whole.length] === "(",
  }));
  const lastParts = new Set(names.map(({ parts }) => parts.at(-1)));
  return names
    .filter(({ at, parts: [first = "", ...rest], isCall }) => {
      if (rest.length === 0 || !isOld(first)) return false;
      const isObject = isCall || BEFORE_OBJECT.test(outline.slice(Math.max(0, at - 80), at));
      return rest.length > 1 || isObject || !lastParts.has(first);
    })
    .map(({ at, first }) => ({ at, length: first.length, text: `\`${database}\`` }));
}

export function edited(sql: string, edits: Edit[]): string {
  return edits
    .toSorted((a, b) => b.at - a.at)
    .reduce((result, { at, length, text }) => result.slice(0, at) + text + result.slice(at + length), sql);
}
