import type { z } from "zod";
import type { Bundle } from "../../../provider/bundle/bundle";
import { type Content, isWithin } from "../../../provider/bundle/manifest";
import type { HealthCheck } from "./checks/health";
import type { Background, Ledger, Release } from "./ledger/format";
import {
  type Service,
  type serviceSchema,
  withDefaults,
  type workersSchema,
  workersWithDefaults,
} from "./processes/arguments";
import type { Packing } from "./release/packing";

export const COMMAND_SECONDS = 900;

export interface Build {
  kind: "build";
  /** The source with its generated files. */
  bundle: Bundle;
  /** The archive of the whole bundle, if packing began early and no upload has taken it yet. */
  packing?: Packing | undefined;
}

interface Rollback {
  kind: "rollback";
  id: string;
  /** Whose `files` and environment it gets. By default, its own. */
  settings?: "current" | "release" | undefined;
  /** The release only stands in for a source whose changes are ignored, so the rest of the program holds for it. */
  isDeclared?: true;
}

export type Source = Build | Rollback;

/** What the program asks for, with every default filled in. */
export interface DeploySpec {
  source: Source;
  /** What a hold compares: the source's hash, or the release of `rollbackTo`. The command line has none. */
  declares: string | undefined;
  /** The hold that the site is under afterwards. */
  hold?: Ledger["hold"];
  strategy: "releases" | "inPlace";
  documentRoot: string;
  /** Whether the program gives `documentRoot`, if only as `.`. */
  declaresRoot: boolean;
  /** A final slash marks a folder. */
  shared: string[];
  generated: Record<string, string>;
  healthCheck: HealthCheck | undefined;
  keepReleases: number;
  keepAssets: string[];
  backupDatabases: string[];
  beforeSwitch: string[];
  afterSwitch: string[];
  commandTimeoutSeconds: number;
  service: Service | undefined;
  env: Record<string, string>;
  background: Background | undefined;
}

export type Arguments = Partial<
  Omit<DeploySpec, "source" | "declares" | "hold" | "generated" | "service" | "background">
> & {
  files?: DeploySpec["generated"];
  service?: z.output<typeof serviceSchema>;
  workers?: z.output<typeof workersSchema>;
  schedules?: Background["schedules"];
  content?: Content | undefined;
  rollbackTo?: string | undefined;
  rollbackSettings?: "current" | "release" | undefined;
};

export function specOf(wanted: Arguments): Omit<DeploySpec, "source"> {
  const {
    strategy = "releases",
    documentRoot = "",
    shared = [],
    files: generated = {},
    healthCheck,
    keepReleases = 5,
  } = wanted;
  const { keepAssets = [], backupDatabases = [], beforeSwitch = [], afterSwitch = [] } = wanted;
  const { env = {}, workers = {}, schedules = {} } = wanted;
  const hasBackground = Object.keys({ ...workers, ...schedules }).length > 0;
  return {
    env,
    declares: wanted.rollbackTo === undefined ? wanted.content?.hash : `rollbackTo ${wanted.rollbackTo}`,
    background: hasBackground ? { workers: workersWithDefaults(workers), schedules } : undefined,
    ...{ strategy, documentRoot, shared, generated, healthCheck, keepReleases },
    ...{ keepAssets, backupDatabases, beforeSwitch, afterSwitch },
    declaresRoot: wanted.documentRoot !== undefined,
    service: wanted.service && withDefaults(wanted.service),
    commandTimeoutSeconds: wanted.commandTimeoutSeconds ?? COMMAND_SECONDS,
  };
}

export function rollbackOf({ rollbackTo: id, rollbackSettings: settings }: Arguments): Rollback | undefined {
  return id === undefined ? undefined : { kind: "rollback", id, settings };
}

/** The generated files that the server's other users may not read. That does not keep them from visitors. */
export function privateFiles({ generated, documentRoot, service }: DeploySpec): string[] {
  const isPage = (path: string): boolean =>
    (documentRoot === "" || isWithin(path, documentRoot)) && !/\.(php|env[^/]*)$/.test(path);
  return Object.keys(generated).filter((path) => (service && !service.paths) || !isPage(path));
}

export function runsCommands({ beforeSwitch, afterSwitch, service, background }: DeploySpec): boolean {
  return beforeSwitch.length + afterSwitch.length > 0 || service !== undefined || background !== undefined;
}

/** A rollback has the workers and schedules of its own release, whose code may lack what today's would run. */
export function backgroundFor(
  { source, background }: DeploySpec,
  release: Release | undefined,
): Background | undefined {
  return source.kind === "rollback" && !source.isDeclared ? release?.background : background;
}
