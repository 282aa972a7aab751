// Schemas for the loose JSON of PHP and Python panels.
import { z } from "zod";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A scalar that may come as a string or a number. */
export const text = z.union([z.string(), z.number()]).transform(String);

/** Text that is `""` when unset, however the vendor writes that. */
export const textOrEmpty = z
  .union([z.string(), z.number(), z.literal(false)])
  .nullish()
  .transform((value) => (value === false ? "" : String(value ?? "")));

export const number = z.union([z.number(), z.string().regex(/^\s*-?\d+(\.\d+)?\s*$/)]).transform(Number);

export const optionalNumber = z
  .union([number, z.literal("")])
  .nullish()
  .transform((value) => (typeof value === "number" ? value : undefined));

/** True for `true`, `1`, `"1"`, `"yes"` and `"true"`. */
export const flag = z
  .union([z.boolean(), z.string(), z.number()])
  .nullish()
  .transform((value) => /^(1|yes|true)$/i.test(String(value)));

/** Items that come as an array or as an object's values, and when there are none, as `""`, `null` or nothing. */
export function collection<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z
    .unknown()
    .optional()
    .transform((value): unknown => (value === "" ? [] : (value ?? [])))
    .transform((value) => (isRecord(value) ? Object.values(value) : value))
    .pipe(z.array(item) as z.ZodType<z.output<Item>[]>);
}
