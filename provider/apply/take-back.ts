import type { Live } from "../declaration/live";
import { canServe, isPredecessor } from "../plan/going-back";
import { NOTHING_STORED } from "../state/format";
import { adopt } from "./adopt";
import { otherEntries } from "./former-holders";
import { FRESH } from "./inventory";
import type { Job } from "./job";
import { claimTo } from "./ownership";

/** Adopts an object that an earlier run replaced but did not delete, if it fits this replacement. Writes nothing. */
export async function takeBack(job: Job): Promise<Live | undefined> {
  const { declaration, request, tracker } = job;
  const { before } = job.context;
  // Where the arguments need no replacement, the user has asked for a new object.
  if (!before || declaration.kind === "setting" || canServe(declaration, { ...NOTHING_STORED, ...before }, request))
    return undefined;
  const predecessors = await otherEntries(job, (entry) => isPredecessor(declaration, entry, before, request), {
    withSecrets: true,
  });
  for (const { id, stored } of predecessors.filter((entry) => canServe(declaration, entry.stored, request))) {
    const [placeId, ownId] = tracker.finder.split(id);
    const live = placeId === tracker.place.id && (await tracker.finder.read(ownId, FRESH, job.run));
    if (!live || live.overwritten || claimTo(job, live).stamp !== stored.metadata.stamp) continue;
    job.run.progress(`going back to ${id}, which an earlier run replaced and did not delete`);
    return adopt(job, id);
  }
  return undefined;
}
