// The parts of `pulumi preview --json` that are used.
import { z } from "zod";

const bag = z
  .record(z.string(), z.unknown())
  .nullish()
  .transform((values) => values ?? {});

function list<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
}

const state = z.object({
  urn: z.string().optional(),
  id: z.string().optional(),
  custom: z.boolean().optional(),
  parent: z.string().optional(),
  provider: z.string().optional(),
  dependencies: z.array(z.string()).nullish(),
  /** It is only read, as by `Type.get`. */
  external: z.boolean().optional(),
  inputs: bag,
  outputs: bag,
  protect: z.boolean().optional(),
  retainOnDelete: z.boolean().optional(),
  /** It has been replaced, and is still to be deleted. */
  delete: z.boolean().optional(),
  /** On the old state of a replacement: it is deleted before its successor is made. */
  pendingReplacement: z.boolean().optional(),
  initErrors: list(z.string()),
  additionalSecretOutputs: list(z.string()),
  propertyDependencies: z.record(z.string(), list(z.string())).nullish(),
});

const step = z.object({
  op: z.string(),
  urn: z.string(),
  oldState: state.nullish(),
  newState: state.nullish(),
  diffReasons: list(z.string()),
  replaceReasons: list(z.string()),
  detailedDiff: bag,
  /** The arguments that our provider has found changed. We add this; Pulumi does not write it. */
  changed: z.array(z.string()).optional(),
});

const diagnostic = z.object({
  urn: z.string().optional(),
  message: z.string().default(""),
  severity: z.string().default("info"),
});

export const documentSchema = z.object({
  config: bag,
  steps: list(step),
  diagnostics: list(diagnostic),
  changeSummary: z.record(z.string(), z.number()).nullish(),
});

export type ResourceState = z.output<typeof state>;
export type Step = z.output<typeof step>;
export type Diagnostic = z.output<typeof diagnostic>;
export type PreviewDocument = z.output<typeof documentSchema>;

/** How the engine writes a secret. */
export const SECRET = "[secret]";

export function failedDocument(message: string): PreviewDocument {
  return { config: {}, steps: [], diagnostics: [{ message, severity: "error" }] };
}
