// The arguments of a deployment. The reference page is made from these comments.
import { z } from "zod";
import type { Content } from "../../../provider/bundle/manifest";
import { derived, inPlace, line, localSource, oneOf, parsedBy, replaces } from "../../../provider/declaration";
import { sameTimes } from "../../../provider/text/cron";
import { excludeSchema } from "../../shared/exclude";
import { plainRelativePath } from "../files/paths";
import { siteReference } from "../sites/sites";
import { assetsSchema, databasesSchema, filesSchema, healthCheckSchema, sharedSchema } from "./arguments";
import { sharedPaths } from "./layout";
import {
  commandSchema,
  envSchema,
  schedulesSchema,
  serviceSchema,
  withDefaults,
  workersSchema,
  workersWithDefaults,
} from "./processes/arguments";
import { COMMAND_SECONDS } from "./spec";

const unlessEmpty = (record: object): unknown => (Object.keys(record).length > 0 ? record : undefined);
const optionalSequence = {
  removable: true,
  normalize: (list: string[]): unknown => (list.length > 0 ? list : undefined),
};
const optionalList = {
  removable: true,
  normalize: (list: string[]): unknown => (list.length > 0 ? sharedPaths(list) : undefined),
};

export const inputs = {
  /** The site's name or one of its domains. It need not be managed by Pulumi. */
  site: replaces(siteReference),
  /** A folder or a zip, as a path from the program's folder or as a `FileArchive`. Only its content counts. */
  source: localSource(),
  /** What to leave out, as the lines of a .gitignore, with `{a,b}` besides. `.git` is never sent. */
  exclude: inPlace(excludeSchema.optional(), optionalSequence),
  /** The folder of the source that is served, such as `public`. By default, or with `.`, all of it. */
  documentRoot: inPlace(parsedBy(plainRelativePath).optional(), {
    removable: true,
    normalize: (path) => path || undefined,
  }),
  /** Folders and files that outlive releases, such as `uploads`. End a folder with `/` if its name has a dot. */
  shared: inPlace(sharedSchema.optional(), optionalList),
  /** A few generated files by their path, such as a `.env` that holds another resource's password. Visitors can fetch those under `documentRoot`. */
  files: inPlace(filesSchema.optional(), {
    secret: true,
    secretByLeaf: true,
    removable: true,
    normalize: unlessEmpty,
  }),
  /** Runs the release as a process behind the site's proxy, in place of serving its files. A change of `command` or `env` makes a new release. A preview shows the command and the names in `env`, whose values are secret. */
  service: inPlace(serviceSchema.optional(), {
    secretByLeaf: true,
    encrypted: ["env"],
    removable: true,
    normalize: withDefaults,
  }),
  /** The environment of commands, workers, schedules and the service. Pulumi's secrets and credentials stay secret, and the rest is shown. A change makes a new release. */
  env: inPlace(envSchema.optional(), { secretByLeaf: true, removable: true, normalize: unlessEmpty }),
  /** Commands that keep running in the live release, by name. They are stopped and started again with each release. */
  workers: inPlace(workersSchema.optional(), {
    removable: true,
    normalize: (workers) => unlessEmpty(workersWithDefaults(workers)),
  }),
  /** Commands that run at set times in the live release, by name. A run never overlaps the one before. */
  schedules: inPlace(schedulesSchema.optional(), {
    removable: true,
    normalize: (schedules) =>
      unlessEmpty(
        Object.fromEntries(
          Object.entries(schedules).map(([name, { cron, command }]) => [name, [sameTimes.normalize(cron), command]]),
        ),
      ),
  }),
  /** Folders, such as `assets`, in which the files of every kept release stay fetchable, for tabs that are still open. */
  keepAssets: inPlace(assetsSchema.optional(), optionalList),
  /** Databases of this panel to dump before `beforeSwitch`. A dump is kept with its release, and never restored for you. */
  backupDatabases: inPlace(databasesSchema.optional(), optionalList),
  /** Bash commands to run once in a new release, as the site's user. If one fails, the old release stays live. A change makes a new release. */
  beforeSwitch: inPlace(z.array(commandSchema).max(100).optional(), optionalSequence),
  /** Bash commands to run once in a release each time that it goes live, also in a rollback. */
  afterSwitch: inPlace(z.array(commandSchema).max(100).optional(), optionalSequence),
  /** How long each command may take. 900 by default. */
  commandTimeoutSeconds: inPlace(z.int().min(1).max(86_400).optional(), {
    removable: true,
    normalize: (seconds) => (seconds === COMMAND_SECONDS ? undefined : seconds),
  }),
  /** A page that must work on the new release within 5 s. It is fetched before any visitor can get the release, and again after the switch. */
  healthCheck: inPlace(healthCheckSchema.optional(), { removable: true }),
  /** How many releases stay on the server, the live one included. 5 by default. */
  keepReleases: inPlace(z.int().min(2).max(100).default(5)),
  /** `releases`, the default, switches folders with no downtime. `inPlace` stops the site and overwrites it. */
  strategy: inPlace(oneOf("releases", "inPlace").default("releases"), {
    forbid: (from, to) =>
      from === "releases" && to === "inPlace"
        ? "cannot go from releases to inPlace, since the site's root has moved"
        : undefined,
  }),
  /** A kept release to serve instead of `source`, which is then not read. Remove it to deploy again. */
  rollbackTo: inPlace(line(40).optional(), { removable: true }),
  /** Whose `files` and environment the release of `rollbackTo` gets: `release`, its own and the default, or `current`, today's. */
  rollbackSettings: inPlace(oneOf("release", "current").optional(), {
    removable: true,
    normalize: (whose) => (whose === "current" ? whose : undefined),
  }),
  /** The source's file count, size and hash. */
  content: derived<Content | undefined>({ from: "source", normalize: ({ hash, modes = "" }) => hash + modes }),
  /** `deployed`, or what a refresh found wrong, which the next `up` repairs. */
  status: derived<string>(),
};
