import { isDeepStrictEqual } from "node:util";
import { digest } from "../text/digest";
import type { Declaration } from "./declaration";
import type { Bag, Live } from "./live";
import type { Field } from "./types";

/** How the engine writes a value that is not known until apply. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** The only key of a placeholder for a value that Pulumi cannot serialise. The key's value names the original type. */
export const UNFIT = "__unfit";

export function hasUnknown(value: unknown): boolean {
  return value === UNKNOWN || (typeof value === "object" && value !== null && Object.values(value).some(hasUnknown));
}

/** Plain JSON data. An `undefined` anywhere in a result would crash the SDK's host after the object was made. */
export function plain<T>(value: T): T {
  return JSON.parse(JSON.stringify(value)) as T;
}

export function meaning(field: Field, value: unknown): unknown {
  if (value === undefined || value === null) return undefined;
  return field.normalize ? field.normalize(value) : value;
}

export function same(field: Field, a: unknown, b: unknown): boolean {
  if (a === b) return true;
  const [left, right] = [meaning(field, a), meaning(field, b)];
  if (typeof left !== "object" || typeof right !== "object") return left === right;
  return isDeepStrictEqual(plain(left), plain(right));
}

/** Whether the field may hold a secret that the program has not marked. No message quotes such a field. */
export function isSecretField({ secret, secretByLeaf }: Pick<Field, "secret" | "secretByLeaf">): boolean {
  return secret === true || secretByLeaf === true;
}

export function isEmpty(value: unknown): boolean {
  return value === "" || (Array.isArray(value) && value.length === 0);
}

/** Whether giving this value says no more than omitting it. */
export function saysNothing(field: Field, value: unknown): boolean {
  if (value === undefined || value === null || isEmpty(value)) return true;
  return (
    (field.vendorDefault !== undefined && same(field, value, field.vendorDefault)) ||
    (!!field.removable && same(field, value, undefined))
  );
}

/** Whether the vendor's object has this value, under any of its spellings. */
export function holds(field: Field, name: string, live: Live, value: unknown): boolean {
  if (live[name] === null && saysNothing(field, value)) return true;
  return same(field, live[name], value) || (live.aka?.[name] ?? []).some((spelling) => same(field, spelling, value));
}

/** A spelling as state keeps it: enough to recognise it offline, without repeating what may be secret. */
export function spellingDigest(field: Field, name: string, value: unknown): string {
  return digest([name, meaning(field, value)]);
}

export function fieldOf(declaration: Declaration, name: string): Field {
  const field = declaration.inputs[name];
  if (!field) throw new Error(`${declaration.type} has no argument ${name}`);
  return field;
}

/** Whether the object matches these arguments. An argument that the vendor does not report always matches. */
export function hasIdentity(
  declaration: Declaration,
  live: Live,
  wanted: Bag,
  names = declaration.identity.by,
): boolean {
  return names.every((name) => live[name] === undefined || holds(fieldOf(declaration, name), name, live, wanted[name]));
}

/** `lunanode.Vm` for `lunanode:Vm`. */
export function displayType(type: string): string {
  return type.replace(/[/:]/g, ".");
}
