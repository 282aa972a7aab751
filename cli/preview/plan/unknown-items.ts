// A list that holds an unknown is previewed as the program wrote it, while state has its canonical form.
import { isDeepStrictEqual } from "node:util";
import { isRecord } from "../../../provider/clients/replies";
import { parseArgument } from "../../../provider/declaration/problems";
import type { Field } from "../../../provider/declaration/types";
import { hasUnknown, plain } from "../../../provider/declaration/values";

type Item = Record<string, unknown>;

/** Beyond this, matching each unknown item against each old one takes too long. */
const MOST_ITEMS = 200;

/** The new list in canonical form, with each unknown item in the place of the old one that it may turn out to be. */
export function alignUnknownItems({ schema }: Field, before: unknown, after: unknown): unknown {
  if (!Array.isArray(before) || !Array.isArray(after) || !hasUnknown(after)) return after;
  if (![...before, ...after].every(isRecord) || before.length + after.length > MOST_ITEMS) return after;
  const canonical = (items: Item[]): Item[] => plain(parseArgument("", schema, items).value ?? []) as Item[];
  const unknownKeys = (item: Item): string[] => Object.keys(item).filter((key) => hasUnknown(item[key]));
  const overlaid = (base: Item, from: Item, keys: string[]): Item =>
    plain({ ...base, ...Object.fromEntries(keys.map((key) => [key, from[key]])) });

  const known = canonical(after.filter((item) => !hasUnknown(item)));
  const free = new Set((before as Item[]).filter((old) => !known.some((item) => isDeepStrictEqual(item, old))));
  const matched = new Map<Item, Item>();
  const unmatched: Item[] = [];
  const filled = (after as Item[]).flatMap((item) => {
    const keys = unknownKeys(item);
    if (keys.length === 0) return [item];
    const old = [...free].find((other) => isDeepStrictEqual(canonical([overlaid(item, other, keys)]), [other]));
    if (!old) {
      unmatched.push(item);
      return [];
    }
    free.delete(old);
    matched.set(old, overlaid(old, item, keys));
    return [old];
  });

  const ordered = canonical(filled);
  if (ordered.length !== filled.length) return after;
  const marked = ordered.map((item) => [...matched].find(([old]) => isDeepStrictEqual(old, item))?.[1] ?? item);
  return [...marked, ...unmatched];
}
