// Several resources can each manage a part of one setting, and a part can move from one of them to another.
import type { Live } from "../declaration/live";
import { resourceKey } from "../state/format";
import { lastDeclared } from "../state/omitted";
import { partsOf } from "./claims";
import { inheritMemory, otherHolders } from "./former-holders";
import type { Job } from "./job";
import { claimTo } from "./ownership";
import { mayMean } from "./still-declared";

/** Notes the parts that other resources of the program declare. `live` must be the object of a setting. */
export async function notePartsOfOthers(job: Job, live: Live): Promise<void> {
  const { declaration, context, partsOfOthers } = job;
  const own = claimTo(job, live);
  for (const { parts = [] } of context.claims.successorsOf(own, job.prior.metadata.account)) {
    for (const part of parts) partsOfOthers.set(part, undefined);
  }
  // During an update the engine may not have checked the other resources yet, so their state entries are read too.
  const holders = job.phase === "update" ? await otherHolders(job, live, { withSecrets: true }) : [];
  const checked = new Map(
    context.checked(declaration.type).map((other) => [resourceKey(declaration.type, other), other]),
  );
  const declared = [
    ...holders
      .filter(({ resource, superseded }) => !superseded && !checked.has(resource))
      .map(({ request }) => request),
    ...[...checked]
      .filter(([resource, other]) => resource !== own.resource && mayMean(declaration, live, other.values))
      .map(([, other]) => other),
  ];
  for (const { values } of declared)
    partsOf(declaration, values).forEach((value, part) => partsOfOthers.set(part, value));
}

/** In an update, a gained part inherits its original value, and a lost part takes its new owner's value. */
export async function exchangeParts(job: Job, live: Live): Promise<void> {
  const { declaration, prior, wanted, notes } = job;
  const [before, after] = [partsOf(declaration, lastDeclared(prior).values), partsOf(declaration, wanted)];
  const hasSameParts = before.size === after.size && [...before.keys()].every((part) => after.has(part));
  if (!hasSameParts || prior.metadata.unfinished) await inheritMemory(job, live);
  await notePartsOfOthers(job, live);
  for (const name of Object.keys(notes.original ?? {})) {
    if (job.partsOfOthers.get(name) !== undefined) wanted[name] ??= job.partsOfOthers.get(name);
  }
}
