// Notes in the ledger that a new release's commands begin, and dumps the databases that they may change.
import type { Attempt, Candidate } from "../attempt";
import type { CommandJobs } from "../release/commands";
import { backUpDatabases, type Login } from "../release/database-dumps";

/** Returns nothing if there is nothing to dump or to run. */
export async function dumpDatabases(
  { target, log, tasks }: Attempt,
  { release, isNew }: Candidate,
  logins: Login[],
): Promise<CommandJobs | undefined> {
  if (!isNew || (!release.commands && logins.length === 0)) return undefined;
  const resumed = log.ledger.pending !== undefined;
  await tasks.run("the release to be put in place");
  const jobPrefix = await log.beginCommands(release, { withDumps: logins.length > 0 });
  await backUpDatabases(target, logins, jobPrefix);
  return { jobPrefix, resumed };
}
