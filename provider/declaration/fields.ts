// The words that a declaration uses for its arguments and outputs.
import { z } from "zod";
import type { Change, Field, NameStyle, OutputField, Traits } from "./types";

type FieldOf<Schema extends z.ZodType> = Field<z.input<Schema>, z.output<Schema>>;
type Builder = <Schema extends z.ZodType>(schema: Schema, traits?: Traits<z.output<Schema>>) => FieldOf<Schema>;

function builder(change: Change, losesData = false): Builder {
  return (schema, traits) => ({ schema, change, losesData, removable: change === "local", ...traits });
}

/** Changes without replacing the object. A schema must accept its own output unchanged. */
export const inPlace = builder("inPlace");
/** A change makes a new object. */
export const replaces = builder("replaces");
/** A change makes a new, empty object, so it needs `allowDataLoss`. */
export const replacesLosingData = builder("replaces", true);
/** Steers this library and is not stored at the vendor. */
export const local = builder("local");

export function growsOnly(schema: z.ZodNumber): Field<number, number> {
  return inPlace(schema, {
    forbid: (from, to) => (to < from ? `cannot shrink from ${from} to ${to}. Declare ${from} or more` : undefined),
  });
}

export function consentToDataLoss(): Field<boolean | undefined, boolean | undefined> {
  return local(z.boolean().optional(), { fold: (consent) => consent || undefined });
}

/** A name that, when omitted, is the logical name plus a random suffix. */
export function autoName(
  field: Field<string, string>,
  style: Partial<NameStyle> = {},
): Field<string | undefined, string> {
  const schema = (field.schema as z.ZodType).optional();
  return { ...field, schema, autoName: { maxLength: 60, separator: "-", ...style } };
}

export function derived<Value>(traits?: Traits<Value> & { from?: string }): Field<never, Value> {
  return { schema: z.unknown().optional(), change: "inPlace", derived: true, ...traits };
}

export function output<Value>(): OutputField<Value> {
  return { secret: false };
}

export function secretOutput<Value>(): OutputField<Value> {
  return { secret: true };
}
