import { HostkitError, isKind, messageOf, outcomeUnknown, refuse } from "../errors";
import { aimAt, converge } from "./converge";
import type { Live } from "../declaration/define";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";
import { locateNamed, withIdentity } from "./locate";
import { claimAlone, describeWanted, hasUniqueName, refuseExisting, refuseRepeatedCreate } from "./ownership";
import { describeMismatches, mismatches } from "../state/snapshot";
import { fieldOf, meaning } from "../declaration/values";

const SEARCH_SECONDS = 20;

/** Makes or adopts the object, then converges it. */
export async function create(job: Job): Promise<Live> {
  const imported = job.inputs.__options?.import;
  return converge(job, imported === undefined ? await make(job) : await adopt(job, imported));
}

/** Finds the object and makes sure that it can be adopted. It writes nothing. */
export async function adopt(job: Job, id: string): Promise<Live> {
  job.phase = "adopt";
  try {
    const live = await locateNamed(job, id);
    aimAt(job, live);
    const different = mismatches(job.declaration, live, job.wanted, "replaces");
    if (different.length > 0) {
      refuse(
        `${job.noun} ${id} was not adopted: ${describeMismatches(job.declaration, live, job.wanted, different)}.\n` +
          "That could only change by replacing it. Declare it as it is.",
      );
    }
    claimAlone(job, live);
    return live;
  } catch (error) {
    // It is not ours, so it must not enter state, from where a destroy would delete it.
    job.ownId = undefined;
    throw error;
  }
}

async function make(job: Job): Promise<Live> {
  const { declaration, finder, wanted } = job;
  job.phase = "create";
  job.parent = await finder.requirePlace(String(wanted[declaration.parent?.argument ?? ""]));
  const identity = declaration.identity.map((name) => meaning(fieldOf(declaration, name), wanted[name]));

  return job.exclusively(JSON.stringify([declaration.type, job.parent.id, identity]), async () => {
    await obtainId(job);
    if (job.live && !job.stale) return job.live;
    const read = async (): Promise<Live | undefined> =>
      (declaration.create ? undefined : await job.look(ANY_AGE)) ?? job.look(FRESH);
    return job.waitFor(`${job.noun} ${job.id} to be listed`, read, { seconds: 60 });
  });
}

async function obtainId(job: Job): Promise<void> {
  const { declaration, account } = job;
  if (!declaration.create) {
    const [setting] = await withIdentity(job, account.inventory.afterOthers(declaration.type));
    job.ownId = setting?.id ?? (await refuseMissingSetting(job));
    if (setting) claimAlone(job, job.finder.inPlace(job.parent, setting));
    return;
  }

  const resumed = job.plan.unconfirmedName !== undefined && job.plan.unconfirmedName === job.inputs.__options?.autoName;
  const suspect = declaration.anonymous || resumed || (await withIdentity(job, ANY_AGE)).length > 0;
  const before = suspect ? await withIdentity(job, FRESH) : [];
  if (before[0] && !declaration.anonymous) {
    if (!resumed || before.length > 1) refuseExisting(job, before[0]);
    job.progress(`found ${before[0].id} from an earlier run, and carrying on with it`);
    job.ownId = before[0].id;
    return;
  }
  await refuseRepeatedCreate(job);

  let lost: HostkitError | undefined;
  try {
    job.ownId = (await declaration.create(account.api, job.wanted, job)) ?? job.ownId;
  } catch (error) {
    if (!outcomeUnknown(error)) throw error;
    lost = error;
  }
  job.ownId ??= await searchForResult(job, before, lost);
}

async function refuseMissingSetting(job: Job): Promise<never> {
  const { identity } = job.declaration;
  const listed = [...(await job.finder.list(job.parent, ANY_AGE)).values()];
  const describe = (values: Record<string, unknown>): string => identity.map((name) => values[name]).join(" ");
  const choices = listed.slice(0, 30).map(describe).join(", ") || "none";
  return refuse(
    `There is no ${job.noun} for ${identity.join(" and ")} "${describe(job.wanted)}". There are: ${choices}.`,
  );
}

/** A create is never sent twice. When its reply is lost or holds no id, the object is looked for instead. */
async function searchForResult(job: Job, before: Live[], lost: HostkitError | undefined): Promise<string> {
  const appeared = async (): Promise<string | undefined> => {
    const added = (await withIdentity(job, FRESH))
      .filter(({ id }) => !before.some((earlier) => earlier.id === id))
      // With no name to go by, what the vendor made meanwhile must not be taken for ours.
      .filter(({ stock }) => !(stock && job.declaration.anonymous));
    if (added.length > 1) refuse(`Several have appeared: ${added.map(({ id }) => id).join(", ")}.`);
    return added[0]?.id;
  };
  try {
    return await job.waitFor("the new object to be listed", appeared, { seconds: SEARCH_SECONDS });
  } catch (error) {
    const search = isKind(error, "timeout") ? "None is listed." : `Looking for it failed: ${messageOf(error)}`;
    job.unconfirmed = hasUniqueName(job);
    const remedy = job.declaration.anonymous
      ? "Look in the panel before you run `pulumi up` again, and adopt it with the import option if it is there."
      : "Running `pulumi up --refresh` is safe: it looks first, and never makes a second one.";
    throw new HostkitError(
      "garbled",
      [lost?.message, `The ${describeWanted(job)} may or may not have been created. ${search}`, remedy]
        .filter(Boolean)
        .join("\n"),
    );
  }
}
