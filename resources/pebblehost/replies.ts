// The envelopes of the current panel.
import { z } from "zod";

export function item<Attributes>(attributes: z.ZodType<Attributes>): z.ZodType<Attributes> {
  return z.object({ attributes }).transform((reply) => reply.attributes);
}

export function listOf<Attributes>(attributes: z.ZodType<Attributes>): z.ZodType<Attributes[]> {
  return z.object({ data: z.array(item(attributes)) }).transform(({ data }) => data);
}
