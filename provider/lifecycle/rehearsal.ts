// A replacement that deletes first must not find out afterwards that its arguments name something that is not there.
import { HostkitError, messageOf } from "../errors";
import { WriteRefused } from "../http/operation";
import type { Job } from "./job";

/** Runs `create` on a read-only job, up to its first write or wait, and throws what stops it before then. */
export async function rehearse(job: Job): Promise<void> {
  const { declaration, finder, wanted } = job;
  job.phase = "rehearse";
  job.operation.readOnly = true;
  // What it would wait for may be held by the object that it replaces.
  job.waitFor = () => Promise.reject(new WriteRefused("What follows a wait"));
  try {
    job.parent = await finder.requirePlace(String(wanted[declaration.parent?.argument ?? ""]));
    await declaration.create?.(job.account.api, wanted, job);
  } catch (error) {
    if (error instanceof WriteRefused) return;
    if (!(error instanceof HostkitError)) throw error;
    const outcome = `Nothing was deleted, because the replacement of "${job.inputs.__label}" could not be made.`;
    throw new HostkitError(error.kind, `${messageOf(error)}\n${outcome}`);
  }
}
