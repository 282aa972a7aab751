// A replacement that deletes first must not find out afterwards that its arguments name something that is not there.
import { HostkitError, messageOf } from "../errors";
import { adopt } from "./adopt";
import type { Job } from "./job";
import { enterPlace } from "./locate";

/** Runs `create` on a read-only job, up to its first write or wait, and throws what stops it before then. */
export async function rehearse(job: Job): Promise<void> {
  const { declaration, account, wanted, run } = job;
  job.rehearsing = job.operation.readOnly = true;
  try {
    // Adopting claims the object, which keeps it from being deleted.
    const imported = job.inputs.__options?.import;
    if (imported !== undefined) return void (await adopt(job, imported));
    await enterPlace(job);
    await declaration.create?.(account.api, wanted, run);
  } catch (error) {
    // Not told by the error, which `create` may have reworded.
    if (job.cameToWait || job.operation.writes > 0) return;
    if (!(error instanceof HostkitError)) throw error;
    const outcome = `Nothing was deleted, because the replacement of "${job.inputs.__label}" could not be made.`;
    throw new HostkitError(error.kind, `${messageOf(error)}\n${outcome}`);
  }
}
