// The record of a site's releases, kept on the server so that every machine sees the same.
import { randomBytes } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { z } from "zod";
import type { Bundle } from "../../../provider/bundle/bundle";
import { refuse } from "../../../provider/errors";
import { digest } from "../../../provider/text/digest";
import { homeOf } from "./layout";
import type { Order, Target } from "./target";

/** Format 2 is format 1 with a service, so that a version which would prune a running release refuses it. */
const FORMAT = 2;
/** The panel reads only the end of a text file of over 3 MiB. */
const PART_LENGTH = 2_000_000;

const plainName = z.string().regex(/^[\w-]+$/);
const layerSchema = z.object({
  /** The archive's name, without `.zip`. */
  name: plainName,
  sha1: z.string(),
  /** How many files its index is kept in. */
  indexParts: z.int(),
});
const releaseSchema = z.object({
  id: plainName,
  strategy: z.enum(["releases", "inPlace"]),
  /** Its folder under `releases`, and what its marker says. */
  folder: plainName,
  documentRoot: z.string(),
  shared: z.array(z.string()),
  /** The archives that make it when unpacked in order. The initial copy has none. */
  layers: z.array(layerSchema),
  /** The latest modification time among its files when they were verified, in Unix seconds. */
  newest: z.number(),
  /** It runs as a process, behind the site's proxy. */
  service: z.literal(true).optional(),
  /** Generated files that only the site's user may read. */
  private: z.array(z.string()).optional(),
  /** A digest of the `beforeSwitch` that made it. */
  commands: z.string().optional(),
  /** What its commands made, changed or removed, and what is therefore not judged. */
  made: z.array(z.string()).optional(),
  /** The folders under `backups` that go when it does. */
  backups: z.array(plainName).optional(),
  /** The folders in which it links to other releases' files. */
  keepAssets: z.array(z.string()).optional(),
  /** Those in which it ever did, and where folders made for links may be left. */
  keptAssets: z.array(z.string()).optional(),
});
const instanceSchema = z.object({
  /** The name of its project in the panel. */
  project: plainName,
  /** The release's folder that it runs in. */
  folder: plainName,
  port: z.int(),
  graceSeconds: z.int(),
});
const ledgerSchema = z.object({
  format: z.literal([1, FORMAT]),
  /** The site's path. A ledger of another path is of no use. */
  path: z.string(),
  /** Keeps a release's id from betraying the secrets in its generated files. */
  salt: z.string(),
  /** The releases that went live, the latest first. */
  releases: z.array(releaseSchema),
  /** Shared paths that were copied from the live site, which has not yet stopped writing to its own. */
  provisional: z.array(z.string()),
  /** An in-place deployment that has begun to change the site, and what is needed to undo it. */
  interrupted: z
    .object({
      root: z.string(),
      runPath: z.string(),
      addedParts: z.int(),
      /** The links that it removes, which a backup cannot hold. */
      links: z.array(z.tuple([z.string(), z.string()])).optional(),
    })
    .optional(),
  /** A release that is not live yet and whose commands have begun. Its jobs are named after `attempt`. */
  pending: z.object({ release: releaseSchema, attempt: plainName }).optional(),
  /** The name of the jobs of the live release's `afterSwitch`, until they have all succeeded. */
  owed: plainName.optional(),
  /** Every process of a service that may exist. */
  instances: z.array(instanceSchema).optional(),
  /** The project of the one that the live release has. */
  serving: plainName.optional(),
  /** The site's PHP version, from before a new proxy switched it off until it is on again. */
  php: z.string().optional(),
  /** The latest backups of releases that are no longer kept. A run can be killed before it removes them. */
  expired: z.array(plainName).optional(),
  /** Backups made for releases that have not gone live. The next one that does keeps them. */
  backups: z.array(plainName).optional(),
});

export type Layer = z.output<typeof layerSchema>;
export type Release = z.output<typeof releaseSchema>;
export type Instance = z.output<typeof instanceSchema>;
export type Ledger = z.output<typeof ledgerSchema>;

const ledgerPath = ({ site }: Target): string => `${homeOf(site)}/ledger.json`;

export async function readLedger(target: Target): Promise<Ledger | undefined> {
  const text = await target.files.readText(ledgerPath(target));
  if (text === undefined) return undefined;
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    // It is reported with any other damage below.
  }
  const format = z.object({ format: z.number() }).safeParse(stored).data?.format ?? FORMAT;
  if (format > FORMAT)
    refuse(`This site was deployed by a newer pulumi-hostkit (format ${format}). Upgrade pulumi-hostkit.`);
  const ledger = ledgerSchema.safeParse(stored).data;
  if (!ledger)
    refuse(`${ledgerPath(target)} is damaged.\nDelete it in the panel; the next deployment then starts afresh.`);
  return ledger.path === target.site.path ? ledger : undefined;
}

export async function saveLedger(target: Target, ledger: Ledger): Promise<void> {
  await target.lock?.confirm();
  const hasService = Boolean(ledger.instances?.length) || ledger.releases.some(({ service }) => service);
  return target.files.writeText(ledgerPath(target), JSON.stringify({ ...ledger, format: hasService ? FORMAT : 1 }));
}

export async function startLedger(target: Target): Promise<Ledger> {
  const ledger: Ledger = {
    format: FORMAT,
    path: target.site.path,
    salt: randomBytes(16).toString("hex"),
    releases: [],
    provisional: [],
  };
  await saveLedger(target, ledger);
  return ledger;
}

/** The same order gives the same id, which is how a kept release is recognised. */
export function releaseId(
  {
    release,
    strategy,
    documentRoot,
    shared,
    generated,
    beforeSwitch,
    service,
  }: Omit<Order, "release"> & { release: string | Pick<Bundle, "content"> },
  ledger: Ledger,
): string {
  if (typeof release === "string") return release;
  const sorted = (record: Record<string, string>): unknown[] =>
    Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));
  const secrets = sorted(generated).length > 0 ? [ledger.salt, sorted(generated)] : [];
  const more = [commandsDigest(beforeSwitch, ledger), service && [ledger.salt, service.command, sorted(service.env)]];
  return digest(
    [release.content.hash, strategy, documentRoot, sharedPaths(shared), secrets, ...more.filter(Boolean)],
    12,
  );
}

export function commandsDigest(commands: string[], { salt }: Ledger): string | undefined {
  return commands.length > 0 ? digest([salt, commands], 12) : undefined;
}

export function sharedPaths(declared: string[]): string[] {
  return declared.map((path) => path.replace(/\/$/, "")).sort();
}

/** Stores a long list as compressed text, and returns how many files that took. */
export async function saveList({ files }: Target, path: string, list: unknown): Promise<number> {
  const text = gzipSync(JSON.stringify(list)).toString("base64");
  const parts = Math.ceil(text.length / PART_LENGTH);
  for (let part = 0; part < parts; part++) {
    await files.writeText(`${path}.${part}.txt`, text.slice(part * PART_LENGTH, (part + 1) * PART_LENGTH));
  }
  return parts;
}

/** Nothing, if it is missing or damaged. */
export async function readList<T>({ files }: Target, path: string, parts: number): Promise<T | undefined> {
  const texts = await Promise.all(Array.from({ length: parts }, (_, part) => files.readText(`${path}.${part}.txt`)));
  try {
    return JSON.parse(gunzipSync(Buffer.from(texts.join(""), "base64")).toString());
  } catch {
    return undefined;
  }
}
