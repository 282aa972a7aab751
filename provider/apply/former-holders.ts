// Finds the other state entries that point at a job's object, and what they remember about that object. Such entries
// exist after a resource is renamed without an alias, merged with another, or split.
import type { Bag, Live } from "../declaration/live";
import { messageOf } from "../errors";
import { type StackEntry, wholeEntries } from "../state/stack";
import type { Job } from "./job";
import { claimTo } from "./ownership";

/** The other entries that pass the test. If the stack cannot be read, warns once and returns none. */
export async function otherEntries(
  job: Job,
  test: (entry: StackEntry) => boolean,
  { withSecrets = false } = {},
): Promise<StackEntry[]> {
  const { readStack } = job.context;
  const isSought = (entry: StackEntry): boolean => entry.stored.metadata.entry !== job.entry && test(entry);
  try {
    return withSecrets ? await wholeEntries(readStack, isSought) : (await readStack()).entries.filter(isSought);
  } catch (error) {
    if (!job.stackUnreadable) {
      job.run.warn(
        `the stack's state cannot be read, so nothing can pass to this resource from another: ${messageOf(error)}`,
      );
    }
    job.stackUnreadable = true;
    return [];
  }
}

/** The other entries for this object. Stamps are compared because two accounts can use the same id. */
export function otherHolders(job: Job, live: Live, options?: { withSecrets: boolean }): Promise<StackEntry[]> {
  const { type, passing } = job.declaration;
  const { id, stamp } = claimTo(job, live);
  const holdsIt = (entry: StackEntry): boolean =>
    [type, passing?.from].includes(entry.type) && entry.id === id && (entry.stored.metadata.stamp ?? stamp) === stamp;
  return otherEntries(job, holdsIt, options);
}

/** The entry's values that cannot be read from the vendor, such as a generated password. */
function rememberedValues({ declaration: { inputs, outputs } }: Job, live: Live, { stored }: StackEntry): Bag {
  const isReadable = (name: string): boolean => live[name] !== undefined && !inputs[name]?.unreadable;
  const isInternal = (name: string): boolean => inputs[name]?.change === "local" || inputs[name]?.derived === true;
  const names = Object.keys({ ...inputs, ...outputs });
  const remembered = names.filter(
    (name) => stored.values[name] !== undefined && !isReadable(name) && !isInternal(name),
  );
  return Object.fromEntries(remembered.map((name) => [name, stored.values[name]]));
}

/** Copies what earlier holders remember of an existing object into the job, and returns `live` with those values. */
export async function inheritMemory(job: Job, live: Live): Promise<Live> {
  const { declaration, notes, wanted, context } = job;
  const holders = await otherHolders(job, live, { withSecrets: true });
  if (job.stackUnreadable) notes.missedInheritance = true;
  if (holders.length > 0 || job.stackUnreadable)
    context.claims.share({ ...claimTo(job, live), missedInheritance: notes.missedInheritance });

  const remembered: Bag = {};
  for (const holder of holders.filter(({ type }) => type === declaration.type)) {
    const { original = {}, memo } = notes.parse(holder.stored);
    notes.inherited.push(memo);
    if (declaration.kind === "setting") {
      const managed = Object.entries(original).filter(([name]) => wanted[name] !== undefined);
      notes.original = { ...Object.fromEntries(managed), ...notes.original };
    } else {
      Object.assign(notes.memo, { ...memo, ...notes.memo });
      Object.assign(remembered, rememberedValues(job, live, holder));
    }
  }
  job.run.learn(remembered);
  const read = Object.entries(live).filter(([, value]) => value !== undefined);
  return { ...remembered, ...Object.fromEntries(read), id: live.id };
}
