// On its own, so that users' compilers need not load zod for it.

/** One step of a schedule. It has either a `command` or a `power` action. */
export interface ScheduleTask {
  /** A console line, such as `say Restarting in a minute`. */
  command?: string;
  /** What to do with the server. */
  power?: "start" | "stop" | "restart" | "kill";
  /** How long to wait after the task before, from 0 to 900. By default, 0. */
  delaySeconds?: number;
  /** Go on to the next task if this one cannot reach the server. By default, false. */
  continueOnFailure?: boolean;
}
