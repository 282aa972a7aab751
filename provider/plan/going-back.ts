// A run that fails after a replacement leaves the replaced object in state. If the program is then reverted, the engine
// asks for one more replacement, and that very object is the right one: it has the data, and may have the only name.
import type { Declaration } from "../declaration/declaration";
import { hasUnknown } from "../declaration/values";
import { type Inputs, resourceKey, type State } from "../state/format";
import { autoNamed } from "../state/names";
import type { StackEntry } from "../state/stack";
import { diff } from "./diff";

/** Whether the entry is one that this resource had before. `before` holds the inputs of its present one. */
export function isPredecessor({ type }: Declaration, entry: StackEntry, before: Inputs, news: Inputs): boolean {
  return entry.superseded && [before, news].some((inputs) => resourceKey(type, inputs) === entry.resource);
}

/** Whether an object with this state can serve these arguments without a replacement, as far as they are known. */
export function canServe(declaration: Declaration, state: State, news: Inputs): boolean {
  const generated = news.__options?.autoName === undefined ? undefined : autoNamed(declaration)?.argument;
  const { replaces } = diff(declaration, "", state, news, false);
  return replaces.every((name) => name === generated || hasUnknown(news[name]));
}
