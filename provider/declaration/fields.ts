// The builders with which a declaration describes its arguments and outputs.
import { z } from "zod";
import type { Archive, Field, InPlace, LosingData, NameStyle, OutputField, Traits } from "./types";

type FieldOf<Schema extends z.ZodType> = Field<z.input<Schema>, z.output<Schema>>;
type TraitsOf<Schema extends z.ZodType> = Traits<z.output<Schema>>;

/** Changes without replacing the object. A schema must accept its own output unchanged. */
export function inPlace<S extends z.ZodType>(schema: S, traits?: TraitsOf<S>): InPlace<z.input<S>, z.output<S>> {
  return { schema, change: "inPlace", ...traits };
}

/** A change makes a new object. */
export function replaces<S extends z.ZodType>(schema: S, traits?: TraitsOf<S>): FieldOf<S> {
  return { schema, change: "replaces", ...traits };
}

/** A change makes a new, empty object, so it needs `allowDataLoss`. */
export function replacesLosingData<S extends z.ZodType>(
  schema: S,
  traits?: TraitsOf<S>,
): LosingData<z.input<S>, z.output<S>> {
  return { ...replaces(schema, traits), losesData: true };
}

/** Steers this library and is not stored at the vendor. */
export function local<S extends z.ZodType>(schema: S, traits?: TraitsOf<S>): FieldOf<S> {
  return { schema, change: "local", removable: true, ...traits };
}

/** A folder or a zip on this machine. A new path is not a change, so derive another input from the content. */
export function localSource(): InPlace<string | Archive, string> {
  const schema = z.string("must be the path of a folder or a zip, or a FileArchive").trim().min(1);
  return { schema, change: "inPlace", localPath: true, normalize: () => "content decides" };
}

export function growsOnly(schema: z.ZodNumber): InPlace<number, number> {
  return inPlace(schema, {
    forbid: (from, to) => (to < from ? `cannot shrink from ${from} to ${to}. Declare ${from} or more` : undefined),
  });
}

export function consentToDataLoss(): Field<boolean | undefined, boolean | undefined> {
  return local(z.boolean().optional(), { normalize: (consent) => consent || undefined });
}

/** A name that, when omitted, is the logical name plus a random suffix. */
export function autoName(
  field: InPlace<string, string>,
  style?: Partial<NameStyle>,
): InPlace<string | undefined, string>;
export function autoName(field: Field<string, string>, style?: Partial<NameStyle>): Field<string | undefined, string>;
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

type Constancy = Pick<OutputField, "changesWith" | "unless" | "asGiven" | "isAddedLater">;

/** For an output that only a replacement changes. */
export const lasting: Constancy = { changesWith: [] };

export function output<Value>(constancy?: Constancy): OutputField<Value> {
  return { secret: false, ...constancy };
}

export function secretOutput<Value>(constancy?: Constancy): OutputField<Value> {
  return { secret: true, ...constancy };
}
