// Work on the server that is one job where the panel allows commands, and a call for each part where it does not.
import { randomBytes } from "node:crypto";
import { HostkitError } from "../../../provider/errors";
import type { RemoteFiles } from "../files/remote-files";
import { endOf } from "./output";
import { script } from "./script";
import type { Shell } from "./shell";

export interface ServerTask {
  /** Bash. It runs in a subshell that stops at the first failure. */
  script: string;
  /** Takes what the script printed. */
  read?(output: string): void;
  /** The same work without a script. */
  byCalls(files: RemoteFiles): Promise<unknown>;
  expectedMs?: number;
}

/** The name of a job whose result nobody needs after this run. */
export const throwawayJobName = (): string => `steps-${randomBytes(8).toString("hex")}`;

export async function runTasks(shell: Shell, what: string, tasks: ServerTask[]): Promise<void> {
  if (tasks.length === 0) return;
  const name = throwawayJobName();
  // Bash ignores -e in anything that is tested by && or ||, so the status is read afterwards.
  const parts = tasks.map((task) => `printf %s ${name}\n(\nset -e\n${task.script}\n)\n[ $? = 0 ] || exit 1`);
  const expectedMs = tasks.reduce((sum, task) => sum + (task.expectedMs ?? 0), 100);
  const result = await shell.run({ name, what, expectedMs, script: [script("sweep-jobs"), ...parts].join("\n") });
  if (!result) {
    for (const task of tasks) await task.byCalls(shell.files);
    return;
  }
  const outputs = result.output.split(name).slice(1);
  if (result.status !== 0) {
    const cause = result.status === "lost" ? "it was killed." : `it said:\n${endOf(outputs.at(-1) ?? "", 5)}`;
    throw new HostkitError(
      "refused",
      `The server failed while we waited for ${what}: ${cause}\nCheck that its disk has room and that no tamper-proofing plug-in protects the site, and run again.`,
    );
  }
  tasks.forEach((task, at) => task.read?.(outputs[at] ?? ""));
}

/** Tasks that wait for the next job, since each job costs several calls and a pause. */
export class TaskQueue {
  private waiting: ServerTask[] = [];

  constructor(private readonly shell: Shell) {}

  add(...tasks: ServerTask[]): void {
    this.waiting.push(...tasks);
  }

  /** Runs the waiting tasks, and then these, as one job. */
  run(what: string, ...tasks: ServerTask[]): Promise<void> {
    const all = [...this.waiting, ...tasks];
    this.waiting = [];
    return runTasks(this.shell, what, all);
  }
}
