// Refuses what the site or its server cannot take. It reads the site again, since another run may have held the lock.
import { TaskQueue } from "../../server/tasks";
import type { Attempt } from "../attempt";
import { requireNothingPublished, requireOwn, requireReady } from "../checks/refusals";
import { requireAble } from "../checks/requirements";
import { survey } from "../checks/survey";
import { withHold } from "../hold";
import { releaseIdOf } from "../ledger/release-id";
import { ReleaseLog } from "../ledger/release-log";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";

export async function preflight(target: Target, declared: DeploySpec): Promise<Attempt> {
  const seen = await survey(target);
  const spec = withHold(declared, seen.ledger);
  requireOwn(target, seen.runPath, seen.ledger);
  requireReady(target, spec, seen);
  await requireNothingPublished(target, spec, seen);
  await requireAble(target, spec, seen.ledger);
  const log = seen.ledger ? new ReleaseLog(target, seen.ledger) : await ReleaseLog.start(target);
  const { ledger } = log;
  const releaseId = releaseIdOf(spec, ledger);
  if (!target.begun?.includes(releaseId)) target.begun?.push(releaseId);
  return {
    ...{ target, spec, log, releaseId },
    rollback: spec.source.kind === "rollback" ? ledger.releases.find(({ id }) => id === releaseId) : undefined,
    runPath: ledger.interrupted?.runPath ?? seen.runPath,
    previous: ledger.releases[0],
    tasks: new TaskQueue(target.shell),
    earlierAfterSwitch: ledger.owed,
  };
}
