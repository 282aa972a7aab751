// Schedules, commands and players keep the API's own field names, which `find*` and `update*` take as data.

export type Schedule = {
  id: number;
  server_id: number;
  /** Unix seconds. */
  scheduled_ts: number;
  last_run_ts: number;
  interval: number;
  name: string;
  /** The id of a command. */
  command: number;
  run_for: number;
  /** 0 scheduled, 1 rescheduled, 2 done, 3 paused, 4 expired, 5 failed, 6 suspended. */
  status: number;
  args: string;
  hidden: number;
};

export type Command = {
  id: number;
  server_id: number;
  name: string;
  level: number;
  prereq: number;
  chat: string;
  response: string;
  run: string;
  hidden: number;
};

export type Player = {
  id: number;
  server_id: number;
  name: string;
  level: number;
  lastseen: string;
  banned: string;
  op: string;
  status: string;
  ip: string;
  previps: string;
  quitreason: string;
};

export interface Database {
  id: number;
  serverId: number;
  /** With the panel's prefix. The user has the same name. */
  name: string;
  password: string;
}

export interface User {
  id: number;
  name: string;
  email: string;
  password: string;
  apiKey?: string;
}

export interface Server {
  id: number;
  ownerId: number;
  name: string;
  players: number;
  running: boolean;
  suspended: boolean;
  schedulesOff?: boolean;
  databasesOff?: boolean;
  /** Records can still be written, and the status reads `offline`. */
  daemonDown?: boolean;
  /** By user id. */
  ftpAccess: Map<number, "ro" | "rw">;
  /** By user id. */
  permissions: Map<number, Record<string, 0 | 1>>;
  /** Console lines and built-in commands that reached the server. */
  log: string[];
}

export interface ScheduleRun {
  scheduleId: number;
  name: string;
  /** Unix milliseconds. */
  at: number;
  /** The command's `run` and the schedule's `args`, as they stood then. */
  run: string;
  args: string;
}

/** Maps are keyed by id, and hold the records of all owners. */
export interface MulticraftState {
  users: Map<number, User>;
  servers: Map<number, Server>;
  schedules: Map<number, Schedule>;
  commands: Map<number, Command>;
  players: Map<number, Player>;
  databases: Map<number, Database>;
  runs: ScheduleRun[];
  /** The host has switched the API off, or does not allow the caller's address. */
  api?: "off" | "barred";
  /** Failed authentications in a row, and the time of the last. Four lock every caller out for five minutes. */
  failedLogins: { count: number; at: number };
}
