// What the stack's own state says of other entries and of creates that were cut short. The engine tells neither.
import { z } from "zod";
import type { StackRecord } from "../apply/job";
import { runPulumi } from "../pulumi-cli";
import { resourceKey, tokenOf } from "../state/format";

/** Throws if the state cannot be read. */
export type StackReader = (stack: string | undefined, withSecrets: boolean) => Promise<StackRecord>;

const resource = z.object({
  urn: z.string(),
  type: z.string().transform((type) => type.replace(tokenOf(""), "")),
  id: z.string().default(""),
  external: z.boolean().optional(),
  inputs: z
    .object({
      __label: z.string(),
      __options: z.object({ autoName: z.string().optional(), seed: z.string().optional() }),
    })
    .optional()
    .catch(undefined),
  outputs: z
    .object({
      __memo: z.object({ plaintext: z.string() }).optional().catch(undefined),
      __state: z.object({ stamp: z.string().optional(), id: z.string().optional() }).optional().catch(undefined),
    })
    .optional()
    .catch(undefined),
});
const exported = z.object({
  deployment: z.object({
    resources: z.array(resource).nullish(),
    pending_operations: z.array(z.object({ type: z.string(), resource })).nullish(),
  }),
});

/** An export needs no lock. */
export const exportStack: StackReader = async (stack, withSecrets) => {
  if (stack === undefined) throw new Error("the program did not name its stack");
  const { exit, stdout, stderr } = await runPulumi(["stack", "export", ...(withSecrets ? ["--show-secrets"] : [])], {
    stack,
  });
  if (exit !== 0) throw new Error(stderr.trim().replace(/^error: /, "") || `pulumi ended with ${exit}`);
  const { resources, pending_operations: pending } = exported.parse(JSON.parse(stdout)).deployment;
  return {
    begun: (pending ?? []).flatMap(({ type: operation, resource: { urn, inputs } }) =>
      operation === "creating" && inputs?.__options.autoName ? [{ urn, name: inputs.__options.autoName }] : [],
    ),
    held: (resources ?? []).map(({ type, id, external, inputs, outputs }) => ({
      type,
      id: outputs?.__state?.id ?? id,
      resource: inputs && !external ? resourceKey(type, inputs) : undefined,
      stamp: outputs?.__state?.stamp,
      memo: outputs?.__memo && JSON.parse(outputs.__memo.plaintext),
    })),
  };
};
