// A run that fails after a replacement leaves the old object in state. If the program is then reverted, the engine asks
// for another replacement. The old object is reused for it, since it has the data and may hold a unique name.
import type { Declaration } from "../declaration/declaration";
import { hasUnknown } from "../declaration/values";
import { type Request, resourceKey, type Stored } from "../state/format";
import { autoNamed } from "../state/names";
import type { StackEntry } from "../state/stack";
import { diff } from "./diff";

/** Whether the entry is a replaced one of this same resource. `before` holds the inputs of the current entry. */
export function isPredecessor({ type }: Declaration, entry: StackEntry, before: Request, request: Request): boolean {
  return entry.superseded && [before, request].some((named) => resourceKey(type, named) === entry.resource);
}

/** Whether an object with this state can serve these arguments without a replacement, as far as they are known. */
export function canServe(declaration: Declaration, stored: Stored, request: Request): boolean {
  const generated = request.options.autoName === undefined ? undefined : autoNamed(declaration)?.argument;
  const { replaces } = diff(declaration, "", stored, request, false);
  return replaces.every((name) => name === generated || hasUnknown(request.values[name]));
}
