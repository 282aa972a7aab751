// A refresh step shows a resource as state had it, and the resource's next step shows it as the refresh found it.
import type { PreviewDocument, Step } from "../input/document";
import { compare, presentArguments } from "./arguments";
import type { Change } from "./changes";
import type { Difference } from "./differences";
import { type Resource, resourceOf } from "./resource";

/** A change made outside Pulumi. */
export interface Drift {
  resource: Resource;
  deleted: boolean;
  /** `overwritten` says whether `up` sets the argument again. */
  differences: (Difference & { overwritten: boolean })[];
  /** What `up` does with the resource, if anything. */
  change?: Change;
}

const formerUrn = ({ urn, oldState }: Step): string => oldState?.urn ?? urn;

export function driftOf({ steps, changeSummary }: PreviewDocument, changes: Change[]): Drift[] {
  const later = steps.filter(({ op }) => op !== "refresh");
  // An object that an earlier replacement left behind shares its successor's URN.
  const leftOver = ({ op, oldState }: Step): boolean =>
    oldState?.delete === true && (op === "refresh" || op.startsWith("delete"));
  const nextSteps = new Map(later.filter((step) => !leftOver(step)).map((step) => [formerUrn(step), step]));
  const changeByUrn = new Map(changes.map((change) => [formerUrn(change.step), change]));
  // Without --show-sames, a resource that has no later step may simply be unchanged.
  const listsAll = later.filter(({ op }) => op === "same").length >= (changeSummary?.same ?? Infinity);

  return steps.flatMap((step): Drift[] => {
    const { op, urn, oldState: recorded } = step;
    if (op !== "refresh" || !recorded || leftOver(step) || recorded.pendingReplacement) return [];
    const resource = resourceOf(urn, recorded);
    const [next, change] = [nextSteps.get(urn), changeByUrn.get(urn)];
    if (resource.role !== "object" || recorded.external || (!next && !listsAll)) return [];
    if (!next?.oldState) return [{ resource, deleted: true, differences: [], change }];

    const [was, is] = [presentArguments(resource, recorded), presentArguments(resource, next.oldState)];
    const planned = new Set(change?.arguments.map(({ path }) => path[0]));
    const differences = compare(resource, recorded, was, is)
      .map((difference) => ({ ...difference, overwritten: planned.has(difference.path[0]) }))
      // A first refresh also learns the vendor's defaults, which nobody changed.
      .filter(({ path, overwritten }) => overwritten || !resource.declaration || was.has(path[0]));
    return differences.length > 0 ? [{ resource, deleted: false, differences, change }] : [];
  });
}
