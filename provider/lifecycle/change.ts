// Updating and deleting an object that is in state.
import { isKind, refuse } from "../errors";
import { aimAt, converge, inRounds } from "./converge";
import type { Bag, Live } from "./define";
import { FRESH } from "./inventory";
import type { Job } from "./job";
import { locate } from "./locate";

export async function update(job: Job, id: string): Promise<Live> {
  const { declaration, memo, wanted } = job;
  if (declaration.idMayChange) {
    memo.becoming = [
      ...job.becoming.slice(-3),
      Object.fromEntries(declaration.identity.map((name) => [name, wanted[name]])),
    ];
  }
  const live =
    (await locate(job, id, "change")) ??
    refuse(`${job.noun} ${id} was deleted outside Pulumi.\nRun \`pulumi up --refresh\` to make it again.`);
  aimAt(job, live);
  const result = await converge(job, live);
  delete memo.becoming;
  return result;
}

export async function remove(job: Job, id: string): Promise<void> {
  const { declaration, account } = job;
  job.phase = "delete";
  const first = await locate(job, id, "change");
  if (!first) return;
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
