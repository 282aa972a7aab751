// The two cases in which a diff depends on the stack's other entries. Reading those takes a moment, so each first makes
// sure that the answer can matter. If the stack cannot be read, the operation that follows reports that.
import { partsOf } from "../apply/claims";
import type { RunContext } from "../apply/job";
import type { Declaration } from "../declaration/declaration";
import { canServe, isPredecessor } from "../plan/going-back";
import type { Inputs, State } from "../state/format";
import { type StackEntry, wholeEntries } from "../state/stack";

export interface Planning {
  declaration: Declaration;
  id: string;
  olds: State;
  news: Inputs;
}

/** The entry whose object a replacement would go back to, where that changes a generated name or a refusal. */
export async function predecessorFor(
  { declaration, olds, news }: Planning,
  { readStack, before = {} }: RunContext,
): Promise<StackEntry | undefined> {
  const matters = news.__options?.autoName !== undefined || (olds.allowDataLoss === true && !news.allowDataLoss);
  if (!matters || canServe(declaration, olds, news)) return undefined;
  const isSought = (entry: StackEntry): boolean => isPredecessor(declaration, entry, before, news);
  const entries = await wholeEntries(readStack, isSought).catch((): StackEntry[] => []);
  return entries.find(({ state }) => canServe(declaration, state, news));
}

/** Whether a part of a setting passes to or from another entry. That takes an update, even if its value stays. */
export async function exchangesParts(
  { declaration, id, olds, news }: Planning,
  { readStack, before = {} }: RunContext,
): Promise<boolean> {
  const names = (args: Inputs): string => [...partsOf(declaration, args).keys()].sort().join();
  if (declaration.kind !== "setting" || names(before) === names(news)) return false;
  const isOther = (entry: StackEntry): boolean =>
    entry.type === declaration.type && entry.id === id && entry.state.__state?.entry !== olds.__state?.entry;
  return readStack().then(
    ({ entries }) => entries.some(isOther),
    () => true,
  );
}
