// Runs the commands of `afterSwitch` that have not yet succeeded for the live release.
import { HostkitError, messageOf } from "../../../../provider/errors";
import type { Attempt } from "../attempt";
import { BadRelease } from "../errors";
import type { Release } from "../ledger/format";
import { madeByCommands, notingBuiltAt, runCommands, scanOfRelease } from "../release/commands";
import { manifestOfRelease } from "../release/verify";

export async function afterSwitch(
  { target, spec, log, tasks, earlierAfterSwitch }: Attempt,
  release: Release,
): Promise<void> {
  const jobPrefix = log.ledger.owed;
  if (jobPrefix === undefined) return;
  const jobs = { jobPrefix, resumed: jobPrefix === earlierAfterSwitch };
  const failure = await runCommands(target, spec, "afterSwitch", release, jobs).catch((error: unknown) => error);
  if (failure && !(failure instanceof BadRelease)) throw failure;
  const scan = scanOfRelease(target, release, await manifestOfRelease(target, release));
  await tasks.run("the files to be checked", notingBuiltAt(log, release), scan);
  log.noteMadeByCommands(release, await madeByCommands(target, release, scan));
  await log.endAfterSwitch({ succeeded: !failure });
  if (failure) {
    throw new HostkitError(
      "refused",
      `${messageOf(failure)}\nThe release ${release.id} is live and stays so. The next \`pulumi up\` carries on from this command.`,
    );
  }
}
