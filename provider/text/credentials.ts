// Tells credentials from ordinary settings, in values that nobody has marked as secret.
import { unescape as percentDecode } from "node:querystring";

const MARKED =
  /((?<!by|com)pass(word|wd|phrase|code)?|pwd|_pw|secret|token|salt|pepper|(?<!mon|don|tur|hoc)key|credential|_pin|webhook)s?\d*_|(auth|authorization|signature)_$/;
/** Such a setting says something about a credential, as `TOKEN_TTL` and `KEY_FILE` do. */
const ABOUT_ONE =
  /_(ttl|length|prefix|path|file|dir|name|header|driver|timeout|lifetime|expiry|algorithm|enabled|required)_$/;
/** Such a setting may hold a word with digits, as `shop2024` and `utf8mb4` are. */
const ORDINARY =
  /(name|database|_db|schema|user|host|domain|region|zone|bucket|queue|version|release|_env|charset|collation|encoding|options|opts)_$/;
/** These are in most commands and settings, and in most stack traces. */
export const COMMONPLACE =
  /^((python|pip|php|ruby|node)[\d.]+|127\.0\.0\.1|localhost|true|false|null|none|sqlite3|utf8mb\d\w*|base64|sha\d+)$/i;
const VARIABLE = /^\$(\{\w+\}|[A-Z_]+)$/;

const QUOTED = String.raw`"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'`;
/** `NAME=value` or `name: value` on a line of its own, where a value without quotes may have spaces. */
const WHOLE_LINE = /^[ \t]*(?:export )?([\w.-]+)[ \t]*[=:][ \t]*([^\s"'].*)$/gm;
/** A name and a value as settings, JSON, XML, PHP's `define`, queries and flags write them. */
const PAIR = new RegExp(
  String.raw`(?<![\w.-])([\w.-]{1,100})(?=(?:["']?\]?[ \t]*(?:=>|[=:>])|["'],|(?<=--[\w-]{1,100}|pass|password) (?!-))[ \t]*(?:${QUOTED}|([^\s"'<&;,]{1,1000})))`,
  "g",
);

/** `dbPassword` and `db-password` both give `_db_password_`. */
const wordsOf = (name: string): string => `_${name.replace(/(?<=[a-z])(?=[A-Z])|[\W_]+/g, "_").toLowerCase()}_`;

function marksCredential(name: string): boolean {
  return MARKED.test(wordsOf(name)) && !ABOUT_ONE.test(wordsOf(name));
}

function isRandom(run: string): boolean {
  const changesOfKind = run.match(/[a-z][A-Z]|\d[a-z]|[a-z]\d/gi)?.filter((pair) => /\d|[a-z][A-Z]/.test(pair)) ?? [];
  return run.length >= 16 && changesOfKind.length >= 4;
}

/** A short word with digits, such as `hunter22`. Paths, host names and flags have digits for other reasons. */
function mayBePassword(word: string): boolean {
  const hasDigits = word.match(/[a-z\d]{6,}/gi)?.some((run) => /\d/.test(run) && /[a-z]/i.test(run)) ?? false;
  return hasDigits && !/^-|\/|[.:][a-z]/i.test(word);
}

function passwordsInUrls(text: string): string[] {
  return [...text.matchAll(/:\/\/[^\s:/]*:([^\s@]+)@/g)].flatMap(([, password = ""]) => [
    password,
    percentDecode(password),
  ]);
}

/** The credentials in a setting, a file of settings or a command line that has this name. */
export function credentialsIn(name: string, text: string): string[] {
  const pairs = [
    [name, text],
    ...[...text.matchAll(WHOLE_LINE)].map(([, key, value]) => [key, value?.trim()]),
    ...[...text.matchAll(PAIR)].map(([, key, double, single, bare]) => [key, double ?? single ?? bare]),
  ];
  const valuesOf = (test: (key: string) => boolean): string[] =>
    pairs.flatMap(([key = "", value = ""]) => (test(key) ? value : []));
  const ordinary = new Set(valuesOf((key) => ORDINARY.test(wordsOf(key))));
  const words = text.split(/[\s"'=,;<>]+/).map((word) => word.replace(/^-p/, ""));
  const found = [
    ...valuesOf(marksCredential),
    ...passwordsInUrls(text),
    ...(text.match(/-----BEGIN [\w ]*PRIVATE KEY-----[^]*?-----END/g) ?? []),
    ...words.filter((word) => !ordinary.has(word) && mayBePassword(word)),
    ...words.flatMap((word) => {
      const runs = word.match(/[A-Za-z\d]+/g)?.filter(isRandom) ?? [];
      return runs.length > 0 && !word.includes("://") ? [word, ...runs] : runs;
    }),
    ...(text.match(/\b[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/gi) ?? []),
  ];
  return [...new Set(found)].filter((value) => value !== "" && !COMMONPLACE.test(value) && !VARIABLE.test(value));
}
