// Argument schemas and comparisons that every vendor needs.
import { z } from "zod";
import { canonicalCron, sameTimes } from "../text/cron";
import { unescapeHtml } from "../text/html";

/** One trimmed line. */
export function line(maxLength = 255): z.ZodString {
  return z
    .string()
    .trim()
    .min(1)
    .max(maxLength)
    .regex(/^\P{Cc}*$/u, "must be one line, without control characters");
}

/** One trimmed line that may be empty. */
export function remark(maxLength = 255): z.ZodString {
  return z
    .string()
    .trim()
    .max(maxLength)
    .regex(/^\P{Cc}*$/u, "must be one line, without control characters");
}

/** A name or an id, which may be given as a number. */
export const reference: z.ZodType<string, string | number> = z
  .union([z.string(), z.int().nonnegative()], "must be a name or an id")
  .transform(String)
  .pipe(line());

/** Text, which may be given as a number unless JavaScript has rounded that. */
export const textOrNumber: z.ZodType<string, string | number> = z
  .union([z.string(), z.number()], "must be text or a number")
  .refine(
    (given) =>
      typeof given === "string" || (Math.abs(given) <= Number.MAX_SAFE_INTEGER && !String(given).includes("e")),
    "is a number that JavaScript cannot write exactly. Give it as text",
  )
  .transform(String);

/** A list whose order and repeats mean nothing. */
export function setOf<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[], z.input<Item>[]> {
  return z.array(item).transform((items) => sortedSet(items));
}

export function sortedSet<T>(items: readonly T[]): T[] {
  const keyed = new Map(items.map((item) => [JSON.stringify(item), item]));
  return [...keyed].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, item]) => item);
}

/** A choice of words, typed in any case. */
export function oneOf<const Word extends string>(...words: Word[]): z.ZodType<Word, Word> {
  const spelt = (typed: unknown): unknown =>
    (typeof typed === "string" && words.find((word) => word.toLowerCase() === typed.trim().toLowerCase())) || typed;
  return z.preprocess(spelt, z.enum(words as [Word, ...Word[]])) as z.ZodType<Word, Word>;
}

/** Text read by a function that throws, with the reason, on what it does not accept. */
export function parsedBy<T>(parse: (text: string) => T): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return parse(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: (error as Error).message });
      return z.NEVER;
    }
  });
}

/** The schema of a `cron` argument: `inPlace(cron, sameTimes)`. */
export const cron = parsedBy(canonicalCron);
export { sameTimes };

/** A script or a key as editors save it: the byte-order mark goes, and line ends become LF. */
export function unixText(text: string): string {
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

/** Trimmed text of any number of lines, which may be empty. */
export function freeText(maxLength = 60_000): z.ZodString {
  return z.string().overwrite(unixText).trim().max(maxLength);
}

export const ignoringCase = { normalize: (text: string): string => text.toLowerCase() };
export const ignoringLineEnds = { normalize: (text: string): string => unixText(text).trimEnd() };

/** For vendors that may or may not escape what they return: the likelier reading, and the other as a second spelling. */
export function maybeEscaped<Key extends string>(
  raw: Record<Key, string>,
): Record<Key, string> & { aka: Record<Key, string[]> } {
  const each = <T>(read: (text: string) => T): Record<Key, T> =>
    Object.fromEntries(Object.entries<string>(raw).map(([key, text]) => [key, read(text)])) as Record<Key, T>;
  return { ...each(unescapeHtml), aka: each((text) => (unescapeHtml(text) === text ? [] : [text])) };
}

/** The keys of a table that is written out in the source, and so has no others. */
export function keysOf<Key extends string>(table: Record<Key, unknown>): Key[] {
  return Object.keys(table) as Key[];
}
