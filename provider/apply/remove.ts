import type { Live } from "../declaration/live";
import { isKind } from "../errors";
import { inRounds } from "../http/rounds";
import { lastDeclared } from "../state/omitted";
import { claimOf } from "./claims";
import { converge } from "./converge";
import { FRESH } from "./inventory";
import type { Job } from "./job";
import { locate } from "./locate";
import { claimTo } from "./ownership";

/** Whether an entry that stays in the program holds the object too, which is then not deleted. */
function passesOn(job: Job, id: string): boolean {
  const { declaration, prior, book, tracker, run } = job;
  const claim = tracker.live
    ? claimTo(job, tracker.live)
    : claimOf(declaration, book.id ?? id, book, lastDeclared(prior));
  const heir = job.surroundings.claims.heirOf(claim);
  if (!heir) return false;
  if (heir.label !== claim.label) run.progress(`${id} was not deleted: the resource "${heir.label}" manages it`);
  else if (heir.adopted && !book.unconfirmed)
    run.progress(`warning: ${id} was not replaced, because the resource has the import option. Remove that first`);
  return true;
}

export function deleteObject({ declaration, account, tracker, run }: Job, first: Live): Promise<void> {
  return inRounds(async (again) => {
    const live = again ? await tracker.look(FRESH) : first;
    if (!live) return;
    await declaration.delete?.(account.api, live, run).catch(async (error: unknown) => {
      // It may have gone since it was listed, which vendors report in any words.
      if (!isKind(error, "refused") || (await tracker.look(FRESH).catch(() => live))) throw error;
    });
  });
}

function restoreSetting(job: Job, live: Live): Promise<Live> {
  const fixed = Object.entries(job.wanted).filter(([name]) => job.declaration.inputs[name]?.change === "replaces");
  job.wanted = { ...Object.fromEntries(fixed), ...job.notes.original };
  return converge(job, live);
}

export async function remove(job: Job, id: string): Promise<void> {
  const { declaration, tracker, book } = job;
  if (passesOn(job, id)) return;
  try {
    const live = await locate(job, id);
    if (book.unconfirmed && live && passesOn(job, tracker.id)) return;
    if (live) await (declaration.delete ? deleteObject(job, live) : restoreSetting(job, live));
    if (declaration.kind === "object") tracker.finder.amend(tracker.place, tracker.ownId ?? "", undefined);
    else tracker.doubt();
  } catch (error) {
    tracker.doubt();
    throw error;
  }
}
