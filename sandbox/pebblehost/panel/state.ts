import type { CronFields } from "../../core/cron";

export interface Task {
  id: number;
  sequenceId: number;
  action: string;
  payload: string;
  timeOffset: number;
  continueOnFailure: boolean;
}

export interface Schedule {
  id: number;
  name: string;
  cron: CronFields;
  isActive: boolean;
  onlyWhenOnline: boolean;
  /** In order of creation. `sequenceId` gives the order of running. */
  tasks: Task[];
  createdAt: number;
  updatedAt: number;
  lastRunAt?: number;
}

export interface ScheduleRun {
  scheduleId: number;
  name: string;
  at: number;
  /** The tasks that the schedule had when it fired, in order, each with the time at which it is due. */
  tasks: { action: string; payload: string; at: number }[];
}

export interface Database {
  id: string;
  /** With the panel's prefix. */
  name: string;
  username: string;
  password: string;
  remote: string;
  rotations: number;
  /** What was last imported, which is also what an export gives. */
  dump?: string;
}

export interface Subuser {
  id: string;
  email: string;
  permissions: string[];
  /** A request with duplicates leaves gaps in PHP's array, which then comes back as an object. */
  permissionsAsObject?: boolean;
  createdAt: number;
}

export interface Variable {
  name: string;
  defaultValue: string;
  value: string | null;
  rules: string;
  editable: boolean;
  hidden?: boolean;
}

export interface Allocation {
  id: number;
  port: number;
  notes: string | null;
  isDefault: boolean;
}

export interface FirewallRule {
  id: number;
  ip: string;
  port: number;
  priority: number;
  allow: boolean;
}

export interface FileEntry {
  /** A folder has neither this nor `spilled`. */
  content?: Buffer;
  /** In place of `content`, for a file above the server's `spillAboveBytes`. */
  spilled?: { size: number; sha256: string };
  mode: string;
  modifiedAt: number;
}

export interface Player {
  uuid: string;
  name: string;
  /** Why they are banned. */
  reason?: string;
}

export interface FileChange {
  action: "write" | "upload" | "rename" | "delete";
  path: string;
  /** Where a rename took it from. */
  from?: string;
  at: number;
}

export interface Backup {
  id: string;
  name: string;
  ignored: string[];
  locked: boolean;
  scheduled: boolean;
  createdAt: number;
  completesAt: number;
}

export type PowerState = "offline" | "starting" | "running" | "stopping";

/** `java25` sorts its keys and makes up a secret, `java17` does neither, and `latin1` is from before UTF-8. */
export type GameVersion = "java25" | "java17" | "latin1";

/** How the game behaves. */
export interface Game {
  /** `crashesOnce` comes up when the node starts it again. */
  start: "ready" | "crashes" | "crashesOnce" | "neverReady";
  /** How it treats server.properties. `none` leaves the file alone. */
  version: GameVersion | "none";
  /** Each is the sandbox's `asyncMs` unless set. */
  bootMs?: number;
  stopMs?: number;
}

export interface GameProcess {
  /** Counts only while the server is `running`. */
  phase?: "starting" | "stopping";
  /** 0 if it has never run. */
  startedAt: number;
  crashedAt?: number;
  /** Until then, every signal but `kill` is dropped. */
  busyUntil: number;
  /** Goes up with each start and stop, which calls off what the one before had planned. */
  turn: number;
  /** What the game made of server.properties at its last start. */
  settings?: Map<string, string>;
}

/** What `GET ~/resources` found. */
export interface Reading {
  at: number;
  state: PowerState | "missing";
  uptime: number;
  diskBytes: number;
}

export type Conflict = "suspended" | "installing" | "restoring" | "transferring" | "maintenance";

export interface GameServer {
  /** The first 8 characters of the UUID. */
  id: string;
  uuid: string;
  internalId: number;
  ownerId: number;
  name: string;
  description: string;
  subdomain: string | null;
  timezone: string;
  /** Whether the process exists, be it starting, ready or stopping. */
  running: boolean;
  game: Game;
  process: GameProcess;
  /** How often the process was started, the node's own start after a crash included. */
  starts: number;
  lastReading?: Reading;
  nodeDown?: boolean;
  /** The host has switched new ports off, or has given them no range. */
  newPorts?: "off" | "noRange";
  databasesOff?: boolean;
  /** Only Pelican has this setting. */
  descriptionsOff?: boolean;
  /** In MiB. 0 is no limit. */
  diskMb: number;
  /** For each file of an upload. */
  uploadLimitMb: number;
  /** Larger files are kept in a temporary folder, and the state has only their size and hash. */
  spillAboveBytes?: number;
  /** While set, everything under the server answers 409. */
  conflict?: Conflict;
  /** Answers as `installing` does, for good. Only the server's `status` differs. */
  installFailed?: boolean;
  /** `null` means any number of databases, but no change to allocations. */
  limits: { databases: number | null; allocations: number | null; backups?: number };
  backups: Map<string, Backup>;
  schedules: Map<number, Schedule>;
  databases: Map<string, Database>;
  subusers: Map<string, Subuser>;
  /** Keyed by environment variable. */
  variables: Map<string, Variable>;
  allocations: Map<number, Allocation>;
  firewall: Map<number, FirewallRule>;
  /** Keyed by absolute path. */
  files: Map<string, FileEntry>;
  /** What the API and schedules did to the files, in order. */
  fileChanges: FileChange[];
  whitelistEnabled: boolean;
  /** These three are keyed by UUID. */
  whitelist: Map<string, Player>;
  operators: Map<string, Player>;
  bans: Map<string, Player>;
  runs: ScheduleRun[];
  /** Console lines and power signals that reached the server, from the API or a schedule. */
  received: { action: string; payload: string; at: number }[];
  /** Power signals that came while another was being carried out. */
  dropped: { action: string; payload: string; at: number }[];
}

export interface Account {
  id: number;
  email: string;
  /** Why the token that leads here is refused with 403. */
  refusal?: "applicationKey" | "otherAddress";
}

export interface PebblehostState {
  /** Keyed by identifier, whoever owns them. */
  servers: Map<string, GameServer>;
  tokens: Map<string, Account>;
  /** The addresses that have a panel account. */
  registered: Set<string>;
}
