import type { Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { HostkitError, isKind, refuse } from "../errors";
import { inRounds } from "../http/rounds";
import { forbidden } from "../plan/diff";
import { autoNamed } from "../state/names";
import { describeMismatches, mismatches } from "../state/snapshot";
import { ANY_AGE } from "./inventory";
import type { Job } from "./job";

const SETTLE_SECONDS = 30;

/** Completes `job.wanted` from an existing object, and refuses changes that the declaration forbids. */
export function resolveDesired(job: Job, live: Live): void {
  const { declaration, wanted } = job;
  for (const name of job.request.options.ignore ?? []) {
    if (name in wanted && declaration.inputs[name]?.unreadable !== true) wanted[name] = live[name] ?? wanted[name];
  }
  const naming = autoNamed(declaration);
  if (naming) wanted[naming.argument] ??= live[naming.argument];
  const reasons = forbidden(declaration, live, wanted);
  if (reasons.length > 0) refuse(reasons.join("\n"));
}

/** `live` is absent for an object that is yet to be made. */
export async function precheck({ declaration, account, wanted, run }: Job, live: Live | undefined): Promise<void> {
  await declaration.precheck?.(account.api, live, wanted, run);
}

/** Applies the wanted values and reads them back, because vendors accept some changes and then drop them. */
export async function converge(job: Job, first: Live): Promise<Live> {
  const { declaration, account } = job;
  if (declaration.kind === "setting" && job.phase !== "delete") rememberOriginal(job, first);
  await inRounds(async (again) =>
    declaration.converge?.(account.api, again ? await job.tracker.reread() : first, job.wanted, job.run),
  );

  const lagging = (live: Live): string[] => mismatches(declaration, live, job.wanted, "inPlace");
  try {
    return await job.run.until("the change to show", (live) => lagging(live).length === 0, { seconds: SETTLE_SECONDS });
  } catch (error) {
    const live = job.tracker.live ?? first;
    if (!isKind(error, "timeout")) throw error;
    throw new HostkitError(
      "refused",
      `${declaration.api.title} accepted the change, but ${describeMismatches(declaration, live, job.wanted, lagging(live))}.\n` +
        "It may not support that value. Declare what it has, or run `pulumi up` again if it is only slow.",
    );
  }
}

/** Records the object's next identity, to find it if its id changes, and which other objects have that identity. */
async function noteNextIdentity({ declaration, notes, tracker, wanted }: Job, live: Live): Promise<void> {
  const next = Object.fromEntries(declaration.identity.by.map((name) => [name, wanted[name]]));
  const becoming = [...(notes.becoming ?? []).slice(-3), next];
  notes.bystanders = (await tracker.neighbours(ANY_AGE))
    .filter((other) => other.id !== live.id && becoming.some((identity) => hasIdentity(declaration, other, identity)))
    .map(({ id }) => id);
  notes.becoming = becoming;
}

/** Converges an object that this operation did not create. The change may give the object a new id. */
export async function convergeExisting(job: Job, live: Live): Promise<Live> {
  await precheck(job, live);
  if (job.declaration.identity.idMayChange) await noteNextIdentity(job, live);
  const result = await converge(job, live);
  job.notes.becoming = job.notes.bystanders = undefined;
  return result;
}

/** Keeps the value that each setting had before we first managed it. */
function rememberOriginal({ declaration, wanted, notes }: Job, live: Live): void {
  const managed = Object.entries(declaration.inputs)
    .filter(([name, field]) => field.change === "inPlace" && !field.unreadable && wanted[name] !== undefined)
    .map(([name]) => [name, live[name]]);
  notes.original = { ...Object.fromEntries(managed), ...notes.original };
}
