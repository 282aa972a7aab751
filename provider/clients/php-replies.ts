// The `data` of PebbleHost's two signed APIs.
import { z } from "zod";

/** PHP writes an empty result as `null`, `[]` or `{}`, or leaves it out. */
export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "object" && Object.keys(value).length === 0);
}

export function under<Fields extends z.ZodType>(key: string, fields: Fields): z.ZodType<z.output<Fields>> {
  return z.object({ [key]: fields }).transform((data) => (data as Record<string, unknown>)[key] as z.output<Fields>);
}
