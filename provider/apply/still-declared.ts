// Stops the delete of an object that another resource still declares but has not managed to take over.
import type { Declaration } from "../declaration/declaration";
import type { Bag, Live } from "../declaration/live";
import { hasIdentity } from "../declaration/values";
import { refuse } from "../errors";
import { identifyingArguments } from "../plan/unfinished";
import { resourceKey } from "../state/format";
import { ANY_AGE } from "./inventory";
import type { Job } from "./job";

/** Whether the arguments could describe this object. An absent argument matches any value. */
export function mayMean(declaration: Declaration, live: Live, args: Bag): boolean {
  const given = identifyingArguments(declaration).filter((name) => args[name] !== undefined);
  return hasIdentity(declaration, live, args, given);
}

export function refuseIfUnfinishedWants({ declaration, context, tracker, prior }: Job, live: Live): void {
  const unfinished = context.unfinished();
  const kept = `${tracker.noun} ${tracker.id} was not deleted`;
  if (unfinished.some(({ resource }) => resource === resourceKey(declaration.type, prior))) {
    refuse(
      `${kept}, because its replacement is not finished.\nRun \`pulumi up\` again once the other errors are put right, or undo the change.`,
    );
  }
  const wanting = unfinished.find(
    ({ type, identity }) =>
      [declaration.type, declaration.passing?.from].includes(type) && mayMean(declaration, live, identity),
  );
  if (!wanting) return;
  refuse(
    `${kept}, because the program may still declare it as "${wanting.label}", which failed or was skipped.\n` +
      `If you renamed the resource, give it the option { aliases: [{ name: ${JSON.stringify(prior.label)} }] }\n` +
      "If not, run `pulumi up` again once the other errors are put right.",
  );
}

/**
 * A vendor may give a record a new id when it passes to another resource. If that run fails and the program is
 * reverted, the engine sees the first resource as unchanged, although its stored id no longer exists.
 */
export async function refuseIfUnchangedWants({ declaration, context, tracker }: Job, live: Live): Promise<void> {
  if (!declaration.identity.idMayChange) return;
  const wanting = context.claims.ofType(declaration.type).filter(({ unchanged, id }) => {
    if (!unchanged || tracker.finder.split(id)[0] !== tracker.place.id) return false;
    return hasIdentity(declaration, live, unchanged.wanted) || declaration.passing?.blocks?.(live, unchanged.wanted);
  });
  if (wanting.length === 0) return;
  const listed = (await tracker.neighbours(ANY_AGE)).map(({ id }) => tracker.finder.idOf(tracker.place, id));
  const lost = wanting.find(({ id }) => !listed.includes(id));
  if (!lost) return;
  refuse(
    `${tracker.noun} ${tracker.id} was not deleted, because it has taken the place of the one that "${lost.label}" declares.\n` +
      "Run `pulumi up --refresh`, which passes it back.",
  );
}
