// Reads one argument as the program gave it.
import type { Bag } from "../declaration/live";
import { parseArgument, type Parsed } from "../declaration/problems";
import type { Field } from "../declaration/types";
import { same, UNFIT } from "../declaration/values";

function unfitIn(value: unknown, where: string): string[] {
  if (typeof value !== "object" || value === null) return [];
  if (UNFIT in value) return [`${where} is ${String(value[UNFIT])}, which Pulumi cannot carry. Pass plain data`];
  const step = (key: string): string => (Array.isArray(value) ? `[${key}]` : `.${key}`);
  return Object.entries(value).flatMap(([key, member]) => unfitIn(member, where + step(key)));
}

/** The value without the members at these paths. A list's items stay, since their position counts. */
function without(value: unknown, paths: PropertyKey[][]): unknown {
  if (paths.some((path) => path.length === 0)) return undefined;
  if (typeof value !== "object" || value === null) return value;
  const below = (key: PropertyKey): PropertyKey[][] =>
    paths.filter(([step]) => step === key).map((path) => path.slice(1));
  if (Array.isArray(value)) return value.map((item: unknown, index) => without(item, below(index)) ?? item);
  const members = Object.entries(value as Bag).map(([key, member]) => [key, without(member, below(key))]);
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

export interface Argument extends Omit<Parsed, "blanks"> {
  /** What the program gave, without the empty values that count as omitted. */
  given: unknown;
}

/**
 * An empty text or list, where that has no meaning of its own, reads as if it had been left out. `before` holds the
 * arguments of the last `up`, if there was one.
 */
export function readArgument(name: string, field: Field, given: unknown, before?: Bag): Argument {
  const unfit = unfitIn(given, name);
  if (unfit.length > 0) return { given, problems: unfit };
  const parsed = parseArgument(name, field.schema, given);
  if (parsed.blanks.length === 0) return { ...parsed, given };

  const rest = without(given, parsed.blanks);
  const retried = parseArgument(name, field.schema, rest);
  const wouldWidenAccess = field.emptyMeansAnyone && !(before && same(field, before[name], retried.value));
  return retried.problems.length > 0 || wouldWidenAccess ? { ...parsed, given } : { ...retried, given: rest };
}
