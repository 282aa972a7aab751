// Updating and deleting an object that is in state.
import { isKind, refuse } from "../errors";
import { claimOf } from "./claims";
import { aimAt, converge, inRounds } from "./converge";
import type { Bag, Live } from "../declaration/define";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";
import { locate } from "./locate";
import { hasIdentity } from "../declaration/values";

export async function update(job: Job, id: string): Promise<Live> {
  const live =
    (await locate(job, id, "change")) ??
    refuse(`${job.noun} ${id} was deleted outside Pulumi.\nRun \`pulumi up --refresh\` to make it again.`);
  aimAt(job, live);
  if (job.declaration.idMayChange) await noteNextIdentity(job, live);
  const result = await converge(job, live);
  delete job.memo.becoming;
  delete job.memo.bystanders;
  return result;
}

/** So that the object is found again under a new id, and one that has that identity already is not taken for it. */
async function noteNextIdentity(job: Job, live: Live): Promise<void> {
  const { declaration, memo, wanted } = job;
  const becoming = [
    ...job.becoming.slice(-3),
    Object.fromEntries(declaration.identity.map((name) => [name, wanted[name]])),
  ];
  const bystanders = [...(await job.finder.list(job.parent, ANY_AGE)).values()]
    .filter((other) => other.id !== live.id && becoming.some((next) => hasIdentity(declaration, other, next)))
    .map(({ id }) => id);
  Object.assign(memo, { becoming, bystanders });
}

/** Whether an entry that stays in the program holds the object too, which is then not deleted. */
function passesOn(job: Job, id: string): boolean {
  const { declaration, prior, book, live } = job;
  const declared = Object.fromEntries(Object.entries(prior).filter(([name]) => !book.omitted?.includes(name)));
  const claim = live ? job.claimTo(live) : claimOf(declaration, book.id ?? id, book, declared);
  const heir = job.session.claims.heirOf(claim);
  if (!heir) return false;
  if (heir.label !== claim.label) job.progress(`${id} was not deleted: the resource "${heir.label}" manages it`);
  else if (heir.adopted && !book.unconfirmed)
    job.progress(`warning: ${id} was not replaced, because the resource has the import option. Remove that first`);
  return true;
}

export async function remove(job: Job, id: string): Promise<void> {
  const { declaration, account } = job;
  job.phase = "delete";
  if (passesOn(job, id)) return;
  const first = await locate(job, id, "change");
  if (!first || (job.book.unconfirmed && passesOn(job, job.id))) return;
  if (declaration.delete) {
    await inRounds(async (again) => {
      const live = again ? await job.look(FRESH) : first;
      if (!live) return;
      await declaration.delete?.(account.api, live, job).catch(async (error: unknown) => {
        // It may have gone since it was listed, which vendors report in any words.
        if (!isKind(error, "refused") || (await job.look(FRESH).catch(() => live))) throw error;
      });
    });
  } else if (declaration.restores) {
    const fixed = Object.entries(job.wanted).filter(([name]) => declaration.inputs[name]?.change === "replaces");
    job.wanted = { ...Object.fromEntries(fixed), ...(job.memo.original as Bag | undefined) };
    await converge(job, first);
  }
}
