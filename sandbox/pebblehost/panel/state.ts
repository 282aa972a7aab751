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
  /** A folder has none. */
  content?: Buffer;
  mode: string;
  modifiedAt: number;
}

export interface Player {
  uuid: string;
  name: string;
  /** Why they are banned. */
  reason?: string;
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
  running: boolean;
  /** While set, everything under the server answers 409. */
  conflict?: Conflict;
  /** `null` means any number of databases, but no change to allocations. */
  limits: { databases: number | null; allocations: number | null };
  schedules: Map<number, Schedule>;
  databases: Map<string, Database>;
  subusers: Map<string, Subuser>;
  /** Keyed by environment variable. */
  variables: Map<string, Variable>;
  allocations: Map<number, Allocation>;
  firewall: Map<number, FirewallRule>;
  /** Keyed by absolute path. */
  files: Map<string, FileEntry>;
  whitelistEnabled: boolean;
  /** These three are keyed by UUID. */
  whitelist: Map<string, Player>;
  operators: Map<string, Player>;
  bans: Map<string, Player>;
  runs: ScheduleRun[];
  /** Console lines and power signals that reached the server, from the API or a schedule. */
  received: { action: string; payload: string; at: number }[];
}

export interface Account {
  id: number;
  email: string;
}

export interface PebblehostState {
  /** Keyed by identifier, whoever owns them. */
  servers: Map<string, GameServer>;
  tokens: Map<string, Account>;
  /** The addresses that have a panel account. */
  registered: Set<string>;
}
