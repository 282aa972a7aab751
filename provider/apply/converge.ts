import { HostkitError, isKind, outcomeUnknown, refuse } from "../errors";
import { backoffMs, time } from "../http/time";
import type { Bag, Live } from "../declaration/define";
import { forbidden } from "../plan/diff";
import type { Job } from "./job";
import { autoNamed } from "../state/names";
import { describeMismatches, mismatches } from "../state/snapshot";

const ROUNDS = 4;
const SETTLE_SECONDS = 30;

/** Runs a step again when one of its writes may or may not have happened. Each round starts from a new reading. */
export async function inRounds(step: (again: boolean) => Promise<unknown>): Promise<void> {
  for (let round = 0; ; round++) {
    try {
      await step(round > 0);
      return;
    } catch (error) {
      if (!outcomeUnknown(error) || round + 1 === ROUNDS) throw error;
      await time.sleep(backoffMs(round, 1500, 10_000));
    }
  }
}

/** Settles what is wanted of an object that exists already, and refuses what cannot be reached. */
export function aimAt(job: Job, live: Live): void {
  const { declaration, wanted } = job;
  for (const name of job.inputs.__options?.ignore ?? []) {
    if (name in wanted && declaration.inputs[name]?.unreadable !== true) wanted[name] = live[name] ?? wanted[name];
  }
  const naming = autoNamed(declaration);
  if (naming) wanted[naming.argument] ??= live[naming.argument];
  const reasons = forbidden(declaration, live, wanted);
  if (reasons.length > 0) refuse(reasons.join("\n"));
}

/** Brings the object to what is wanted, and proves it by reading: vendors say yes to changes that they then drop. */
export async function converge(job: Job, first: Live): Promise<Live> {
  const { declaration, account } = job;
  if (declaration.restores && job.phase !== "delete") rememberOriginal(job, first);
  await inRounds(async (again) =>
    declaration.converge?.(account.api, again ? await job.reread() : first, job.wanted, job),
  );

  const lagging = (live: Live): string[] => mismatches(declaration, live, job.wanted, "inPlace");
  try {
    return await job.until("the change to show", (live) => lagging(live).length === 0, { seconds: SETTLE_SECONDS });
  } catch (error) {
    const live = job.live ?? first;
    if (!isKind(error, "timeout")) throw error;
    throw new HostkitError(
      "refused",
      `${declaration.api.title} accepted the change, but ${describeMismatches(declaration, live, job.wanted, lagging(live))}.\n` +
        "It may not support that value. Declare what it has, or run `pulumi up` again if it is only slow.",
    );
  }
}

/** Keeps the value that each setting had before we first managed it. */
function rememberOriginal({ declaration, wanted, memo }: Job, live: Live): void {
  const managed = Object.entries(declaration.inputs)
    .filter(([name, field]) => field.change === "inPlace" && !field.unreadable && wanted[name] !== undefined)
    .map(([name]) => [name, live[name]]);
  memo.original = { ...Object.fromEntries(managed), ...(memo.original as Bag | undefined) };
}
