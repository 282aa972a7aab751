// Reads a stack's entries and interrupted creates from its exported state. The engine tells a provider of neither.
import { z } from "zod";
import type { Bag } from "../declaration/live";
import { decode, tokenOf } from "./encoding";
import { type Request, resourceKey, type Stored } from "./format";

/** An entry that manages an object. */
export interface StackEntry {
  urn: string;
  stack: string;
  type: string;
  /** The object's present id, which an update may have changed. */
  id: string;
  resource: string;
  /** The inputs that the program last gave. */
  request: Request;
  /** The object was replaced, but a failure prevented its delete. */
  superseded: boolean;
  stored: Stored;
  /** `stored` lacks its secrets. */
  masked: boolean;
  /** The inputs of its provider. */
  provider: Bag | undefined;
}

export interface StackRecord {
  /** The creates that began under a generated name and have not ended, those of this very run included. */
  begun: { urn: string; name: string }[];
  entries: StackEntry[];
}

/** Throws if the stack's state cannot be read. */
export type StackReader = (withSecrets?: boolean) => Promise<StackRecord>;

/** The entries that pass the test, with their secrets. Those are only decrypted if one of the entries has any. */
export async function wholeEntries(read: StackReader, test: (entry: StackEntry) => boolean): Promise<StackEntry[]> {
  const entries = (await read()).entries.filter(test);
  return entries.some(({ masked }) => masked) ? (await read(true)).entries.filter(test) : entries;
}

/** The key by which Pulumi marks an object that stands for a secret. */
const SECRET_MARK = "4dabf18193072939515e22adb298388d";

const bag = z.record(z.string(), z.unknown()).nullish();
const resource = z.object({
  urn: z.string(),
  type: z.string(),
  id: z.string().default(""),
  provider: z.string().optional(),
  external: z.boolean().optional(),
  delete: z.boolean().optional(),
  pendingReplacement: z.boolean().optional(),
  inputs: bag,
  outputs: bag,
});
const exported = z.object({
  deployment: z.object({
    resources: z.array(resource).nullish(),
    pending_operations: z.array(z.object({ type: z.string(), resource })).nullish(),
  }),
});

/** A secret that is still encrypted is left out. */
function revealed(values: Bag | null | undefined): { values: Bag; masked: boolean } {
  let masked = false;
  const reveal = (_key: string, value: unknown): unknown => {
    if (typeof value !== "object" || value === null || !(SECRET_MARK in value)) return value;
    if ("plaintext" in value) return JSON.parse(String(value.plaintext), reveal);
    masked = true;
    return undefined;
  };
  return { values: JSON.parse(JSON.stringify(values ?? {}), reveal) as Bag, masked };
}

type Listed = z.output<typeof resource>;

function entryOf(listed: Listed, providers: Map<string, Bag>): StackEntry[] {
  // One that is pending replacement has been deleted already, and an external one is only read.
  if (!listed.type.startsWith(tokenOf("")) || listed.external || listed.pendingReplacement) return [];
  const type = listed.type.slice(tokenOf("").length);
  const { values, masked } = revealed(listed.outputs);
  // A step without changes, such as a rename with an alias, saves the new inputs and keeps the old outputs.
  const [request, stored] = [decode(revealed(listed.inputs).values), decode(values)];
  const [id, superseded] = [stored.metadata.id ?? listed.id, listed.delete === true];
  const { urn } = listed;
  const [stack, provider] = [urn.replace(/^urn:pulumi:|::.*/gs, ""), providers.get(listed.provider ?? "")];
  return [
    { urn, stack, type, id, resource: resourceKey(type, request), request, superseded, stored, masked, provider },
  ];
}

/** Reads the document of `pulumi stack export`. Throws if it is not one. */
export function parseExport(document: unknown): StackRecord {
  const { resources, pending_operations: pending } = exported.parse(document).deployment;
  const providers = new Map(
    (resources ?? [])
      .filter(({ type }) => type.startsWith("pulumi:providers:"))
      .map(({ urn, id, inputs }) => [`${urn}::${id}`, revealed(inputs).values]),
  );
  return {
    begun: (pending ?? []).flatMap(({ type: operation, resource: { urn, inputs } }) => {
      const name = decode(revealed(inputs).values).options.autoName;
      return operation === "creating" && name ? [{ urn, name }] : [];
    }),
    entries: (resources ?? []).flatMap((listed) => entryOf(listed, providers)),
  };
}
