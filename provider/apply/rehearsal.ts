// A replacement that deletes first must not find out afterwards that its arguments name something that is not there.
import { HostkitError, messageOf } from "../errors";
import { Claims } from "./claims";
import { dryRun } from "./dry-run";
import type { Job } from "./job";

/** Tries the replacement as far as it goes without a write or a wait, and throws what stops it before then. */
export async function rehearse(job: Job): Promise<void> {
  // A claim would keep the old object from being deleted, which is right only for one that is adopted.
  if (job.inputs.__options?.import === undefined) job.context.claims = new Claims();
  try {
    await dryRun(job, { op: "replace" }, {});
  } catch (error) {
    if (!(error instanceof HostkitError)) throw error;
    const outcome = `Nothing was deleted, because the replacement of "${job.inputs.__label}" could not be made.`;
    throw new HostkitError(error.kind, `${messageOf(error)}\n${outcome}`);
  }
}
