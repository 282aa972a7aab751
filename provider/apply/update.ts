import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { refuse } from "../errors";
import { aimAt, converge } from "./converge";
import { ANY_AGE } from "./inventory";
import type { Job } from "./job";
import { locate } from "./locate";

/** So that the object is found again under a new id, and one that has that identity already is not taken for it. */
async function noteNextIdentity({ declaration, notes, tracker, wanted }: Job, live: Live): Promise<void> {
  const next = Object.fromEntries(declaration.identity.by.map((name) => [name, wanted[name]]));
  const becoming = [...(notes.becoming ?? []).slice(-3), next];
  notes.bystanders = (await tracker.neighbours(ANY_AGE))
    .filter((other) => other.id !== live.id && becoming.some((identity) => hasIdentity(declaration, other, identity)))
    .map(({ id }) => id);
  notes.becoming = becoming;
}

export async function update(job: Job, id: string): Promise<Live> {
  const live =
    (await locate(job, id)) ??
    refuse(`${job.tracker.noun} ${id} was deleted outside Pulumi.\nRun \`pulumi up --refresh\` to make it again.`);
  aimAt(job, live);
  if (job.declaration.identity.idMayChange) await noteNextIdentity(job, live);
  const result = await converge(job, live);
  job.notes.becoming = job.notes.bystanders = undefined;
  return result;
}
