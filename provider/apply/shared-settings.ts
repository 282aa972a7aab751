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
  for (const { parts = [] } of context.claims.successorsOf(own, job.metadata.account)) {
    for (const part of parts) partsOfOthers.set(part, undefined);
  }
  // Before the deletes begin, the engine may not have come to a resource yet. Its entry then speaks for it.
  const holders = job.phase === "update" ? await otherHolders(job, live, { withSecrets: true }) : [];
  const checked = new Map(context.checked(declaration.type).map((args) => [resourceKey(declaration.type, args), args]));
  const declared = [
    ...holders.filter(({ resource, superseded }) => !superseded && !checked.has(resource)).map(({ inputs }) => inputs),
    ...[...checked]
      .filter(([resource, args]) => resource !== own.resource && mayMean(declaration, live, args))
      .map(([, args]) => args),
  ];
  for (const args of declared) partsOf(declaration, args).forEach((value, part) => partsOfOthers.set(part, value));
}

/** For the update of a setting: a part that it gains brings its original value along, and one that it gives up gets its new owner's. */
export async function exchangeParts(job: Job, live: Live): Promise<void> {
  const { declaration, prior, wanted, metadata, notes } = job;
  const [before, after] = [partsOf(declaration, lastDeclared(prior)), partsOf(declaration, wanted)];
  const hasSameParts = before.size === after.size && [...before.keys()].every((part) => after.has(part));
  if (!hasSameParts || metadata.unfinished) await inheritMemory(job, live);
  await notePartsOfOthers(job, live);
  for (const name of Object.keys(notes.original ?? {})) {
    if (job.partsOfOthers.get(name) !== undefined) wanted[name] ??= job.partsOfOthers.get(name);
  }
}
