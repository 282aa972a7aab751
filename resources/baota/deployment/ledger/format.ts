// The record of a site's releases, kept on the server so that every machine sees the same.
import { z } from "zod";
import { ancestorsOf } from "../../../../provider/bundle/manifest";

/** A ledger has the lowest format that can hold it, so that only a version which would misread it refuses it. */
export const FORMAT = 3;

const plainName = z.string().regex(/^[\w-]+$/);
const layerSchema = z.object({
  /** The archive's name, without `.zip`. */
  name: plainName,
  sha1: z.string(),
  /** How many files its index is kept in. */
  indexParts: z.int(),
});
const backgroundSchema = z.object({
  workers: z.record(
    plainName,
    z.object({ command: z.string(), count: z.int(), graceSeconds: z.int(), startSeconds: z.int() }),
  ),
  schedules: z.record(plainName, z.object({ cron: z.string(), command: z.string() })),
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
  /** When it was made, in ISO 8601, the git commit that was checked out then, and the hash of its source. */
  createdAt: z.string().optional(),
  commit: z.string().optional(),
  content: z.string().optional(),
  /** A digest of its generated files and its environment. */
  settings: z.string().optional(),
  /** It runs with another day's settings, which have this digest and replace these files. */
  lent: z.object({ digest: z.string(), paths: z.array(z.string()), hasEnv: z.boolean() }).optional(),
  /** Its files have the source's modes. */
  keepsModes: z.literal(true).optional(),
  /** When our commands last ended in it, in Unix seconds by the server's clock. Only a job can tell. */
  builtAt: z.number().optional(),
  /** It runs as a process, behind the site's proxy. */
  service: z.literal(true).optional(),
  /** The service has only these paths of the site. */
  paths: z.array(z.string()).optional(),
  /** It has an `env`, which is kept among its settings. */
  hasEnv: z.literal(true).optional(),
  /** Its workers and schedules, as they last ran. */
  background: backgroundSchema.optional(),
  /** Generated files that only the site's user may read. */
  private: z.array(z.string()).optional(),
  /** A digest of the `beforeSwitch` that made it. */
  commands: z.string().optional(),
  /** What its commands made, changed or removed, and what is therefore not verified. */
  made: z.array(z.string()).optional(),
  /** The folders under `backups` that go when it does. */
  backups: z.array(plainName).optional(),
  /** The folders in which it links to other releases' files. */
  keepAssets: z.array(z.string()).optional(),
  /** The folders in which it has ever had such links. Empty folders may be left there. */
  keptAssets: z.array(z.string()).optional(),
});
const instanceSchema = z.object({
  /** The name of its project in the panel. */
  project: plainName,
  /** The release's folder that it runs in. */
  folder: plainName,
  port: z.int(),
  graceSeconds: z.int(),
  /** The digest of the settings that its release had been lent when it started. */
  lent: z.string().optional(),
  /** It gets these paths by rules of our own, and not by the file of the panel's proxy. */
  paths: z.array(z.string()).optional(),
});
export const ledgerSchema = z.object({
  format: z.literal([1, 2, FORMAT]),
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
  /** Newly shared paths that an old root may have been given uploads in. No release is pruned until they are copied. */
  uncopied: z.array(z.object({ root: z.string(), path: z.string() })).optional(),
  /** By release folder, the paths that the application has written to, and that the user was told to share. */
  written: z.record(plainName, z.array(z.string())).optional(),
  /** When the live release went live, in ISO 8601. */
  liveSince: z.string().optional(),
  /** The release whose `beforeSwitch` ran last, also if it failed. */
  lastCommands: plainName.optional(),
  /** The command `rollback` has `left` some releases, and keeps this one live while the program declares one of `against`. */
  hold: z
    .object({
      release: plainName,
      settings: z.enum(["current", "release"]),
      against: z.array(z.string()),
      left: z.array(plainName),
    })
    .optional(),
  /** The server may have workers or schedules of this site. */
  hasBackground: z.literal(true).optional(),
  /** The link `current` has been made. Versions up to 0.2.0 make none, and drop this when they save. */
  hasCurrentLink: z.literal(true).optional(),
  /** Every process of a service that may exist. */
  instances: z.array(instanceSchema).optional(),
  /** The project of the process that serves the live release. */
  serving: plainName.optional(),
  /** The site's PHP version, from before a new proxy switched it off until it is on again. */
  php: z.string().optional(),
  /** The latest backups of releases that are no longer kept. A run can be killed before it removes them. */
  expired: z.array(plainName).optional(),
  /** Backups made for releases that have not gone live. The next one that does keeps them. */
  backups: z.array(plainName).optional(),
});

export type Layer = z.output<typeof layerSchema>;
export type Release = Readonly<z.output<typeof releaseSchema>>;
export type Background = z.output<typeof backgroundSchema>;
export type Instance = z.output<typeof instanceSchema>;
/** Only a `ReleaseLog` changes it. */
export type Ledger = Readonly<z.output<typeof ledgerSchema>>;

export function servingInstance({ instances = [], serving }: Ledger): Instance | undefined {
  return instances.find(({ project }) => project === serving);
}

export function spareInstances({ instances = [], serving }: Ledger): Instance[] {
  return instances.filter(({ project }) => project !== serving);
}

export const hasProcesses = ({ instances = [] }: Ledger): boolean => instances.length > 0;

/** The paths in which a release may differ from its source, by our own doing. */
export const alteredPaths = ({ made = [], lent }: Release): string[] => [...made, ...(lent?.paths ?? [])];

/** Format 2 adds a service. Format 3 adds its paths, an `env`, workers, schedules, a hold, and lent settings. */
export function formatOf(ledger: Ledger): number {
  const { instances = [], pending, hasBackground, hold } = ledger;
  const releases = [...ledger.releases, ...(pending ? [pending.release] : [])];
  const hasPaths = [...instances, ...releases].some(({ paths }) => paths);
  if (
    hasPaths ||
    hasBackground ||
    hold ||
    releases.some(({ hasEnv, background, lent }) => hasEnv ?? background ?? lent)
  )
    return 3;
  return hasProcesses(ledger) || ledger.releases.some(({ service }) => service) ? 2 : 1;
}

/** Whether the live release has the path in shared data, by itself or in a wider one. */
export function sharedAlready({ releases: [live] }: Ledger, path: string): boolean {
  return live?.strategy === "releases" && [path, ...ancestorsOf(path)].some((part) => live.shared.includes(part));
}
