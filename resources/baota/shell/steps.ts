// Work on the server that is one job where the panel allows commands, and a call for each part where it does not.
import { randomBytes } from "node:crypto";
import { HostkitError } from "../../../provider/errors";
import type { RemoteFiles } from "../files/remote-files";
import { endOf } from "./output";
import type { Shell } from "./shell";

export interface Step {
  /** Bash. It runs in a subshell that stops at the first failure. */
  script: string;
  /** Takes what the script printed. */
  read?(output: string): void;
  /** The same work without a script. */
  byCalls(files: RemoteFiles): Promise<unknown>;
  expectedMs?: number;
}

/** A job's folder cannot go before its result is read, so each job removes those of earlier runs. */
const SWEEP = "chmod 700 ..; find .. -maxdepth 1 -name 'steps-*' -mmin +60 -exec rm -rf {} + 2>/dev/null";

/** The name of a job whose result nobody needs after this run. */
export const scratchName = (): string => `steps-${randomBytes(8).toString("hex")}`;

export async function runSteps(shell: Shell, what: string, steps: Step[]): Promise<void> {
  if (steps.length === 0) return;
  const name = scratchName();
  // Bash ignores -e in anything that is tested by && or ||, so the status is read afterwards.
  const parts = steps.map(({ script }) => `printf %s ${name}\n(\nset -e\n${script}\n)\n[ $? = 0 ] || exit 1`);
  const expectedMs = steps.reduce((sum, step) => sum + (step.expectedMs ?? 0), 100);
  const ending = await shell.run({ name, what, expectedMs, script: [SWEEP, ...parts].join("\n") });
  if (!ending) {
    for (const step of steps) await step.byCalls(shell.files);
    return;
  }
  const outputs = ending.output.split(name).slice(1);
  if (ending.status !== 0) {
    const cause = ending.status === "lost" ? "it was killed." : `it said:\n${endOf(outputs.at(-1) ?? "", 5)}`;
    throw new HostkitError(
      "refused",
      `The server failed while we waited for ${what}: ${cause}\nCheck that its disk has room, and run again.`,
    );
  }
  steps.forEach((step, at) => step.read?.(outputs[at] ?? ""));
}
