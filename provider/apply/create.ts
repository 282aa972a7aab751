import type { Bag, Live } from "../declaration/live";
import { fieldOf, meaning } from "../declaration/values";
import { HostkitError, isKind, messageOf, outcomeUnknown, refuse } from "../errors";
import { adopt } from "./adopt";
import { converge, convergeExisting, precheck } from "./converge";
import { inheritMemory } from "./former-holders";
import { conflictingObjects, firstOffered, take, withHandOverLock } from "./hand-over";
import { ANY_AGE, FRESH } from "./inventory";
import type { Job } from "./job";
import { enterPlace } from "./locate";
import { claimAlone, describeWanted, hasUniqueName, refuseExisting, refuseRepeatedCreate } from "./ownership";
import { takeBack } from "./take-back";

const SEARCH_SECONDS = 20;

/** Makes or adopts the object, then converges it. */
export async function create(job: Job): Promise<Live> {
  const imported = job.request.options.import;
  const live = imported === undefined ? await make(job) : await adopt(job, imported);
  const existedBefore = job.phase === "adopt" || job.tookOver || job.declaration.kind === "setting";
  return existedBefore ? convergeExisting(job, await inheritMemory(job, live)) : converge(job, live);
}

async function make(job: Job): Promise<Live> {
  const { declaration, tracker, wanted, run } = job;
  await enterPlace(job);
  const replacedEarlier = await takeBack(job);
  if (replacedEarlier) return replacedEarlier;
  const identity = declaration.identity.by.map((name) => meaning(fieldOf(declaration, name), wanted[name]));
  const made = declaration.kind === "object";

  return run.exclusively(JSON.stringify([declaration.type, tracker.place.id, identity]), async () => {
    tracker.ownId = (await takeOffered(job)) ?? (await (made ? makeObject(job) : findSetting(job)));
    return untilListed(job);
  });
}

export async function untilListed({ declaration, tracker, run }: Job): Promise<Live> {
  const read = async (): Promise<Live | undefined> =>
    (declaration.kind === "object" ? undefined : await tracker.look(ANY_AGE)) ?? tracker.look(FRESH);
  return tracker.current ?? run.waitFor(`${tracker.noun} ${tracker.id} to be listed`, read, { seconds: 60 });
}

/** If an object that another resource is giving up blocks the wanted one, takes that object and returns its id. */
async function takeOffered(job: Job): Promise<string | undefined> {
  const canTakeOver = job.declaration.passing?.from ?? job.declaration.passing?.isOffered;
  if (!canTakeOver || (await conflictingObjects(job)).length === 0) return undefined;
  return withHandOverLock(job, job.tracker.place.id, async () => {
    const offered = await firstOffered(job, await conflictingObjects(job));
    return offered && take(job, offered);
  });
}

export async function makeObject(job: Job): Promise<string> {
  const { declaration, account, tracker, wanted, run } = job;
  const { anonymous } = declaration.identity;
  const { unconfirmedName } = job.context;
  const resumed = unconfirmedName !== undefined && unconfirmedName === job.request.options.autoName;
  const mayExist = anonymous || resumed || (await tracker.withIdentity(wanted, ANY_AGE)).length > 0;
  const before = mayExist ? await tracker.withIdentity(wanted, FRESH) : [];
  if (before[0] && !anonymous) {
    if (!resumed || before.length > 1) refuseExisting(job, before[0]);
    run.progress(`found ${before[0].id} from an earlier run, and carrying on with it`);
    return before[0].id;
  }
  await refuseRepeatedCreate(job);
  await precheck(job, undefined);

  let lost: HostkitError | undefined;
  try {
    tracker.ownId = (await declaration.create?.(account.api, wanted, run)) ?? tracker.ownId;
  } catch (error) {
    if (!outcomeUnknown(error)) throw error;
    lost = error;
  }
  return tracker.ownId ?? searchForResult(job, before, lost);
}

/** Finds and claims a setting or a slot. These always exist, so nothing is created. */
export async function findSetting(job: Job): Promise<string> {
  const { declaration, account, tracker, wanted } = job;
  const [setting] = await tracker.withIdentity(wanted, account.inventory.afterOthers(declaration.type));
  if (setting) {
    claimAlone(job, setting);
    return setting.id;
  }
  const { by } = declaration.identity;
  const describe = (values: Bag): string => by.map((name) => values[name]).join(" ");
  const choices = (await tracker.neighbours(ANY_AGE)).slice(0, 30).map(describe).join(", ") || "none";
  return refuse(`There is no ${tracker.noun} for ${by.join(" and ")} "${describe(wanted)}". There are: ${choices}.`);
}

/** A create is never sent twice. When its reply is lost or holds no id, the object is looked for instead. */
async function searchForResult(job: Job, before: Live[], lost: HostkitError | undefined): Promise<string> {
  const appeared = async (): Promise<string | undefined> => {
    const added = (await job.tracker.withIdentity(job.wanted, FRESH))
      .filter(({ id }) => !before.some((earlier) => earlier.id === id))
      // An anonymous object has no name to match, so one that the vendor created meanwhile could pass for ours.
      .filter(({ vendorCreated }) => !(vendorCreated && job.declaration.identity.anonymous));
    if (added.length > 1) refuse(`Several have appeared: ${added.map(({ id }) => id).join(", ")}.`);
    return added[0]?.id;
  };
  try {
    return await job.run.waitFor("the new object to be listed", appeared, { seconds: SEARCH_SECONDS });
  } catch (error) {
    const search = isKind(error, "timeout") ? "None is listed." : `Looking for it failed: ${messageOf(error)}`;
    job.unconfirmed = hasUniqueName(job);
    const remedy = job.declaration.identity.anonymous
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
