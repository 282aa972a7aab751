import { randomText } from "../core/text";
import { type AcmeState, initialAcme } from "./acme/state";
import type { BaotaDialect } from "./dialect";
import { type FirewallState, initialFirewall } from "./firewall/state";
import type { Project } from "./projects/project";
import type * as rows from "./rows";

export const MIB = 1024 * 1024;

export interface UnzipFault {
  /** An entry's name, or its last segments. */
  entry: string;
  effect: "drop" | "cutShort";
  /** How many extractions it spoils. By default, all. */
  times?: number;
}

export interface BaotaState {
  sites: rows.Site[];
  projects: Project[];
  vhosts: rows.Vhost[];
  domains: rows.Domain[];
  backups: rows.Backup[];
  certificates: rows.Certificate[];
  proxies: rows.ReverseProxy[];
  redirects: rows.Redirect[];
  databases: rows.Database[];
  ftpUsers: rows.FtpUser[];
  cronJobs: rows.CronJob[];
  tasks: rows.Task[];
  acme: AcmeState;
  firewall: FirewallState;

  /** Random, because whoever has it can run commands. */
  apiKey: string;
  apiEnabled: boolean;
  allowList: string[];
  /** The lock-out counter of each address. */
  lockouts: Record<string, { count: number; lastAt: number }>;
  /** Addresses that have logged in to the web UI. */
  uiLogins: string[];
  basicAuth: boolean;
  /** The only `Host` that the panel accepts, if any. */
  boundDomain?: string;
  closed: boolean;
  /** The status that stands in for exceptions and unknown routes. */
  hiddenStatus: number;

  phpVersions: string[];
  recycleBin: boolean;
  databaseRecycleBin: boolean;
  recycledDatabases: string[];
  /** Work past these sizes goes to the task queue. */
  queueAbove: { unzipBytes: number; zipBytes: number; zipFiles: number; copyBytes: number; copyFiles: number };

  taskWorkerDown: boolean;
  firstPollMissesTask: boolean;
  /** Another site's config is invalid, so every reload fails. */
  brokenVhost: boolean;
  /** Time on the clock from a reload to nginx serving it. */
  reloadDelayMs: number;
  /** Real time for which a write gives way to other requests, as the panel does at each shell command. */
  shellMs: number;
  /** What `GetDiskInfo` gives as free. It limits nothing. */
  freeDiskBytes?: number;
  /** Files under `/usr`, by path, which the API can list and read. The jail has the host's `/usr` in their place. */
  systemFiles?: Record<string, string>;
  /** Uploads are refused. */
  diskFull: boolean;
  /** Source paths, or their last segments, that a folder copy leaves out. */
  copySkips: string[];
  unzipFaults: UnzipFault[];
  /** So many of the next `ExecShell` calls answer ok and run nothing. */
  droppedCommands: number;

  /** Requests refused for their key or address, those met by the lock-out included. */
  failedAuthentications: number;
  peakWritesInFlight: number;
  /** Values that a real root shell would have split, expanded or run. */
  shellHazards: { action: string; value: string }[];
}

export function initialState(dialect: BaotaDialect): BaotaState {
  const isBt = dialect.panel === "bt";
  const bySize = isBt
    ? { unzipBytes: 500 * MIB, zipBytes: 500 * MIB, zipFiles: 20_000, copyBytes: 500 * MIB, copyFiles: 20_000 }
    : { unzipBytes: 50 * MIB, zipBytes: 100 * MIB, zipFiles: 10_000, copyBytes: Infinity, copyFiles: Infinity };
  return {
    sites: [],
    projects: [],
    vhosts: [],
    domains: [],
    backups: [],
    certificates: [],
    proxies: [],
    redirects: [],
    databases: [],
    ftpUsers: [],
    cronJobs: [],
    tasks: [],
    acme: initialAcme(),
    firewall: initialFirewall(isBt),
    apiKey: randomText(32),
    apiEnabled: true,
    allowList: ["127.0.0.1"],
    lockouts: {},
    uiLogins: [],
    basicAuth: false,
    closed: false,
    hiddenStatus: 404,
    phpVersions: ["00", "82", "83"],
    recycleBin: dialect.recycleBin,
    databaseRecycleBin: false,
    recycledDatabases: [],
    queueAbove: dialect.legacy ? { ...bySize, unzipBytes: -1, zipBytes: -1 } : bySize,
    taskWorkerDown: false,
    firstPollMissesTask: isBt,
    brokenVhost: false,
    reloadDelayMs: 0,
    shellMs: 1,
    diskFull: false,
    copySkips: [],
    unzipFaults: [],
    droppedCommands: 0,
    failedAuthentications: 0,
    peakWritesInFlight: 0,
    shellHazards: [],
  };
}

/** Removes in place, so that a test which holds the list keeps seeing the truth. */
export function removeWhere<Row>(list: Row[], matches: (row: Row) => boolean): void {
  list.splice(0, list.length, ...list.filter((row) => !matches(row)));
}
