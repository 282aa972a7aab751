// The two cases in which a diff depends on the stack's other entries. Reading the stack is slow, so each case first
// checks that the answer can matter. An unreadable stack is reported later, by the create or the update.
import { partsOf } from "../apply/claims";
import type { RunContext } from "../apply/job";
import type { Declaration } from "../declaration/declaration";
import { canServe, isPredecessor } from "../plan/going-back";
import { NOTHING_STORED, type Request, type Stored } from "../state/format";
import { type StackEntry, wholeEntries } from "../state/stack";

export interface Planning {
  declaration: Declaration;
  id: string;
  prior: Stored;
  request: Request;
}

/** The entry whose object a replacement would go back to, where that changes a generated name or a refusal. */
export async function predecessorFor(
  { declaration, prior, request }: Planning,
  { readStack, before = NOTHING_STORED }: RunContext,
): Promise<StackEntry | undefined> {
  const matters =
    request.options.autoName !== undefined || (prior.values.allowDataLoss === true && !request.values.allowDataLoss);
  if (!matters || canServe(declaration, prior, request)) return undefined;
  const isSought = (entry: StackEntry): boolean => isPredecessor(declaration, entry, before, request);
  const entries = await wholeEntries(readStack, isSought).catch((): StackEntry[] => []);
  return entries.find(({ stored }) => canServe(declaration, stored, request));
}

/** Whether a part of a setting passes to or from another entry. That takes an update, even if its value stays. */
export async function exchangesParts(
  { declaration, id, prior, request }: Planning,
  { readStack, before = NOTHING_STORED }: RunContext,
): Promise<boolean> {
  const names = ({ values }: Request): string => [...partsOf(declaration, values).keys()].sort().join();
  if (declaration.kind !== "setting" || names(before) === names(request)) return false;
  const isOther = (entry: StackEntry): boolean =>
    entry.type === declaration.type && entry.id === id && entry.stored.metadata.entry !== prior.metadata.entry;
  return readStack().then(
    ({ entries }) => entries.some(isOther),
    () => true,
  );
}
