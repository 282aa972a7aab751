// The envelopes of the current panel.
import { z } from "zod";

export function item<Attributes extends z.ZodType>(attributes: Attributes): z.ZodType<z.output<Attributes>> {
  return z
    .object({ attributes: attributes as z.ZodType<z.output<Attributes>> })
    .transform((reply) => reply.attributes as z.output<Attributes>);
}

export function listOf<Attributes extends z.ZodType>(attributes: Attributes): z.ZodType<z.output<Attributes>[]> {
  return z.object({ data: z.array(item(attributes)) }).transform(({ data }) => data);
}
