// Turns a reading of the vendor's object into state.
import type { Declaration } from "../declaration/declaration";
import type { Bag, Live, Place } from "../declaration/live";
import { fieldOf, holds, isSecretField, meaning, same, spellingDigest } from "../declaration/values";
import { digest } from "../text/digest";

export function stampOf(declaration: Declaration, place: Place, live: Live): string | undefined {
  // Secrets are left out of the stamp, because a digest would let someone test guesses.
  const fixed = declaration.identity.by
    .map((name) => [name, fieldOf(declaration, name)] as const)
    .filter(([, { change, unreadable, secret }]) => change === "replaces" && !unreadable && !secret)
    .map(([name, field]) => meaning(field, live[name]));
  if (live.stamp === undefined && fixed.length === 0 && !declaration.parent) return undefined;
  return digest([place.stamp ?? place.name, live.stamp ?? fixed]);
}

export interface Snapshot {
  values: Bag;
  aka: string | undefined;
}

/**
 * Every argument and output. An argument keeps its declared spelling while the vendor has what it means, and what the
 * vendor does not tell keeps its `known` value.
 */
export function snapshot(declaration: Declaration, live: Live, declared: Bag, known: Bag): Snapshot {
  const values: Bag = {};
  const spellings = new Set<string>();
  for (const [name, field] of Object.entries(declaration.inputs)) {
    const given = declared[name];
    if (field.removable && live[name] === undefined) values[name] = given;
    else if (field.unreadable || live[name] === undefined) values[name] = given ?? known[name] ?? live[name];
    else values[name] = given !== undefined && holds(field, name, live, given) ? given : live[name];
    // An output has the vendor's spelling, such as a login with a prefix. Other spellings are kept as digests below.
    if (name in declaration.outputs) values[name] = live[name] ?? values[name];

    for (const spelling of [live[name], ...(live.aka?.[name] ?? [])]) {
      if (spelling === undefined || isSecretField(field) || same(field, spelling, values[name])) continue;
      spellings.add(spellingDigest(field, name, spelling));
    }
  }
  for (const name of Object.keys(declaration.outputs))
    values[name] = live[name] === undefined ? known[name] : live[name];
  const set = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined && value !== null));
  return { values: { ...set, ...declaration.compute?.(set) }, aka: [...spellings].join(" ") || undefined };
}

/** The declared arguments, of one kind, that the vendor's object contradicts. */
export function mismatches(
  declaration: Declaration,
  live: Live,
  wanted: Bag,
  change: "inPlace" | "replaces",
): string[] {
  return Object.entries(declaration.inputs)
    .filter(([name, field]) => field.change === change && !field.unreadable && live[name] !== undefined)
    .filter(([name, field]) => wanted[name] !== undefined && !holds(field, name, live, wanted[name]))
    .map(([name]) => name);
}

export function describeMismatches(declaration: Declaration, live: Live, wanted: Bag, names: string[]): string {
  // A long value is omitted and not shortened, because masking would miss a truncated secret.
  const show = (value: unknown): string => JSON.stringify(value ?? null).replace(/^.{300,}$/s, "a long value");
  return names
    .map((name) =>
      isSecretField(fieldOf(declaration, name))
        ? `${name} differs`
        : `${name} is ${show(live[name])}, not ${show(wanted[name])}`,
    )
    .join("; ");
}
