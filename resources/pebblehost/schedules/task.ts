// This type has its own file, so that users' compilers need not load zod for it.

/** One step of a schedule. It has one of `command`, `power` and `backup`. */
export interface ScheduleTask {
  /** A console line, such as `say Restarting in a minute`. */
  command?: string;
  /** What to do with the server. */
  power?: "start" | "stop" | "restart" | "kill";
  /** Makes a backup, without the paths that match `ignore`. At the limit, the oldest unlocked one goes. Not at PebbleHost. */
  backup?: true | { ignore?: string[] };
  /** How long to wait after the task before, from 0 to 900. By default, 0. */
  delaySeconds?: number;
  /** Go on to the next task if this one cannot reach the server. By default, false. */
  continueOnFailure?: boolean;
}
