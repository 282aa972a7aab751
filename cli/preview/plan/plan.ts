import type { PreviewDocument } from "../input/document";
import { type Change, changesOf, isDestructive } from "./changes";
import { type Drift, driftOf } from "./drift";
import { type Messages, messagesOf } from "./messages";

/** From best to worst. */
export type Result = "unchanged" | "changes" | "destructive" | "failed";

/** The content of a preview, before it is rendered. */
export interface Plan extends Messages {
  result: Result;
  changes: Change[];
  drift: Drift[];
  refreshed: boolean;
}

/** Sorts by type and name, because the engine's order differs from run to run. */
function byResource<Item extends Change | Drift>(items: Item[]): Item[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return items.sort(({ resource: a }, { resource: b }) => compare(a.type, b.type) || compare(a.name, b.name));
}

export function planOf(document: PreviewDocument): Plan {
  const messages = messagesOf(document.diagnostics);
  const refreshed = document.steps.some(({ op }) => op === "refresh");
  // A failed preview lists only the steps that it got to, which would pass for the whole plan.
  if (messages.errors.length > 0) return { ...messages, result: "failed", changes: [], drift: [], refreshed: false };

  const changes = byResource(changesOf(document.steps));
  const drift = byResource(driftOf(document, changes));
  for (const { change, deleted, differences } of drift) {
    if (deleted) change?.remarks.push("deletedOutside");
    else if (differences.some(({ overwritten }) => overwritten)) change?.remarks.push("revertsDrift");
  }
  const unlessDestructive = changes.length > 0 ? "changes" : "unchanged";
  const result = changes.some(isDestructive) ? "destructive" : unlessDestructive;
  return { ...messages, result, changes, drift, refreshed };
}
