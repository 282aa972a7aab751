// Runs the user's `beforeSwitch` in a new release.
import type { Attempt, Candidate } from "../attempt";
import { type CommandJobs, runCommands } from "../release/commands";

export async function beforeSwitch(
  { target, spec }: Attempt,
  { release }: Candidate,
  jobs: CommandJobs | undefined,
): Promise<void> {
  if (jobs && release.commands) await runCommands(target, spec, "beforeSwitch", release, jobs);
}
