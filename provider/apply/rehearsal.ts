// A replacement that deletes first must not find out afterwards that its arguments name something that is not there.
import { HostkitError, messageOf } from "../errors";
import { adopt } from "./create";
import type { Job } from "./job";

/** Runs `create` on a read-only job, up to its first write or wait, and throws what stops it before then. */
export async function rehearse(job: Job): Promise<void> {
  const { declaration, finder, wanted } = job;
  job.phase = "rehearse";
  job.operation.readOnly = true;
  // What it would wait for may be held by the object that it replaces.
  let waited = false;
  job.waitFor = () => {
    waited = true;
    return Promise.reject(new Error("A rehearsal does not wait"));
  };
  try {
    // Adopting claims the object, which keeps it from being deleted.
    const imported = job.inputs.__options?.import;
    if (imported !== undefined) return void (await adopt(job, imported));
    job.parent = await finder.requirePlace(String(wanted[declaration.parent?.argument ?? ""]));
    await declaration.create?.(job.account.api, wanted, job);
  } catch (error) {
    // Not told by the error, which `create` may have reworded.
    if (waited || job.operation.writes > 0) return;
    if (!(error instanceof HostkitError)) throw error;
    const outcome = `Nothing was deleted, because the replacement of "${job.inputs.__label}" could not be made.`;
    throw new HostkitError(error.kind, `${messageOf(error)}\n${outcome}`);
  }
}
