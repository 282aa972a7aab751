// Names what changes inside an argument that is secret leaf by leaf. Pulumi shows a changed secret as unchanged.
import { isDeepStrictEqual } from "node:util";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { fieldOf, meaning } from "../declaration/values";

type Path = [argument: string, ...inside: string[]];

const isMap = (value: unknown): value is Bag => typeof value === "object" && value !== null && !Array.isArray(value);

function differing(before: unknown, after: unknown, path: Path): Path[] {
  if (!isMap(before) || !isMap(after)) return isDeepStrictEqual(before, after) ? [] : [path];
  return Object.keys({ ...after, ...before }).flatMap((key) => differing(before[key], after[key], [...path, key]));
}

/** For an argument that changes. Any other kind of argument is its own only leaf. */
export function changedLeaves(declaration: Declaration, name: string, before: Bag, after: Bag): Path[] {
  const field = fieldOf(declaration, name);
  const isComparable = field.secretByLeaf && !field.secret && isMap(before[name]) && isMap(after[name]);
  if (!isComparable) return [[name]];
  const read = (values: Bag): unknown => meaning(field, values[name]);
  return differing(read(before), read(after), [name]);
}
