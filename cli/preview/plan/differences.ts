// Compares two values of any shape, down to the parts that differ.
import { isDeepStrictEqual } from "node:util";
import { isRecord } from "../../../provider/clients/replies";
import { hasUnknown } from "../../../provider/declaration/values";
import { SECRET } from "../input/document";
import { gapsBetween } from "./align";

export type Path = [argument: string, ...inside: (string | number)[]];

export interface Difference {
  path: Path;
  /** `undefined` is unset. */
  before: unknown;
  after: unknown;
}

/** A list of up to this many plain values reads best whole. */
const SHORT_LIST = 4;
/** A value of up to this many characters is shown in full. */
export const LONGEST_VALUE = 72;

export function pathText(path: Path): string {
  const parts = path.map((part, index) => {
    if (index === 0) return part;
    return typeof part === "string" && /^[A-Za-z_][\w-]*$/.test(part) ? `.${part}` : `[${JSON.stringify(part)}]`;
  });
  return parts.join("");
}

export function secretPaths(value: unknown, path: Path): Path[] {
  if (value === SECRET) return [path];
  if (Array.isArray(value)) return value.flatMap((item, index) => secretPaths(item, [...path, index]));
  return isRecord(value) ? Object.entries(value).flatMap(([key, item]) => secretPaths(item, [...path, key])) : [];
}

function fitsInCell(item: unknown): boolean {
  return !hasUnknown(item) && secretPaths(item, [""]).length === 0 && JSON.stringify(item).length <= LONGEST_VALUE;
}

function listDifferences(before: unknown[], after: unknown[], path: Path): Difference[] {
  const inOrder = (_key: string, value: unknown): unknown =>
    isRecord(value) ? Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)) : value;
  const keys = (items: unknown[]): string[] => items.map((item) => JSON.stringify(item, inOrder));
  return gapsBetween(keys(before), keys(after)).flatMap(({ beforeStart, beforeEnd, afterStart, afterEnd }) => {
    const [removed, added] = [before.slice(beforeStart, beforeEnd), after.slice(afterStart, afterEnd)];
    return Array.from({ length: Math.max(removed.length, added.length) }).flatMap((_, offset) => {
      const index = offset < added.length ? afterStart + offset : beforeStart + offset;
      const change: Difference = { path: [...path, index], before: removed[offset], after: added[offset] };
      const joinsOrLeaves = before.length > 0 && after.length > 0 && offset >= Math.min(removed.length, added.length);
      const parts = differences(change.before, change.after, change.path);
      return joinsOrLeaves && parts.length > 1 && fitsInCell(change.before ?? change.after) ? [change] : parts;
    });
  });
}

function readsBestWhole(before: unknown[], after: unknown[]): boolean {
  if ([...before, ...after].some((item) => typeof item === "object" || item === SECRET)) return false;
  // An unknown item may turn out to be any of the old ones.
  return hasUnknown(after) || Math.max(before.length, after.length) <= SHORT_LIST;
}

function partDifferences(before: unknown, after: unknown, path: Path): Difference[] {
  const [oldList, newList] = [before ?? [], after ?? []];
  if (Array.isArray(oldList) && Array.isArray(newList)) {
    return readsBestWhole(oldList, newList) ? [] : listDifferences(oldList, newList, path);
  }
  const [oldMap, newMap] = [before ?? {}, after ?? {}];
  if (!isRecord(oldMap) || !isRecord(newMap)) return [];
  const [olds, news] = [new Map(Object.entries(oldMap)), new Map(Object.entries(newMap))];
  return [...new Set([...news.keys(), ...olds.keys()])].flatMap((key) =>
    differences(olds.get(key), news.get(key), [...path, key]),
  );
}

/** Two secrets look alike, so they are never a difference here. */
export function differences(oldValue: unknown, newValue: unknown, path: Path): Difference[] {
  const [before, after] = [oldValue ?? undefined, newValue ?? undefined];
  if (isDeepStrictEqual(before, after)) return [];
  const parts = partDifferences(before, after, path);
  if (parts.length > 0) return parts;
  // A value that becomes secret, or stops being so, may be the very same one.
  const secret = [before, after].some((value) => secretPaths(value, path).length > 0);
  const shown = (value: unknown): unknown => (secret && value !== undefined && !hasUnknown(value) ? SECRET : value);
  return [{ path, before: shown(before), after: shown(after) }];
}
