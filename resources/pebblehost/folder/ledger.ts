// The record, inside the folder, of which files are ours. docs/architecture.md describes its format, which is permanent.
import { z } from "zod";
import { type Content, summarise } from "../../../provider/bundle/manifest";
import { isRecord } from "../../../provider/clients/replies";
import { refuse } from "../../../provider/errors";

export const LEDGER = ".pulumi-hostkit.json";
const FORMAT = 1;

/** Whether this is the temporary name of a file being uploaded. No game loads such a name. */
export const isPart = (name: string): boolean => /^\.pulumi-hostkit-[0-9a-f]+\.part$/.test(name);

/** Anyone with access to the server's files can edit the record, so no path in it may lead out of the folder. */
const innerPath = z
  .string()
  .refine((path) => !path.includes("\\") && path.split("/").every((name) => !/^\.{0,2}$/.test(name.trim())));
const version = z.object({ size: z.number(), sha1: z.string() });
const record = z.object({
  path: innerPath,
  /** The version last known to be on the server, with its time in the panel's listing. */
  held: version.extend({ modified: z.string() }).optional(),
  /** The version that a run began to upload and has not confirmed. */
  coming: version.optional(),
  /** The file already existed with the same content, so it is never deleted. */
  found: z.literal(true).optional(),
});
const stored = z.object({ files: z.array(record), folders: z.array(innerPath), passed: z.array(record).default([]) });

export type Version = z.output<typeof version>;
export type FileRecord = z.output<typeof record>;

export interface Ledger {
  files: Map<string, FileRecord>;
  /** The folders that we made. */
  folders: Set<string>;
  /** The files that the last change left to another resource, which may not have taken them yet. */
  passed: Map<string, FileRecord>;
}

export const emptyLedger = (): Ledger => ({ files: new Map(), folders: new Set(), passed: new Map() });

export function ledgerText({ files, folders, passed }: Ledger): string {
  const rare = passed.size > 0 && { passed: [...passed.values()] };
  return JSON.stringify({ format: FORMAT, files: [...files.values()], folders: [...folders], ...rare });
}

/** Nothing if the text is not a whole record. */
export function parseLedger(text: string): Ledger | undefined {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (isRecord(json) && Number(json.format) > FORMAT)
    refuse("This folder was written by a newer pulumi-hostkit.\nUpgrade pulumi-hostkit. Nothing was changed.");
  const { data } = stored.safeParse(json);
  const byPath = (records: FileRecord[]): Ledger["files"] => new Map(records.map((file) => [file.path, file]));
  return data && { files: byPath(data.files), folders: new Set(data.folders), passed: byPath(data.passed) };
}

export function contentOf({ files }: Ledger): Content {
  return summarise(new Map([...files.values()].flatMap(({ path, held }) => (held ? [[path, held]] : []))));
}
