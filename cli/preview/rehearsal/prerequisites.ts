// Finds what a step needs from other steps of the same plan, which the vendor does not have yet.
import type { Change } from "../plan/changes";

export interface Prerequisites {
  /** The arguments that come from a resource which is yet to be made, and so name nothing at the vendor. */
  unmade: string[];
  /** The resources whose change could make a refusal go away. */
  awaited: string[];
}

const isMade = (change: Change | undefined): boolean =>
  !!change && change.step.op !== "update" && change.action !== "adopt";

const isRenamed = (change: Change | undefined): boolean =>
  !!change && change.arguments.some(({ path }) => change.resource.declaration?.identity.by.includes(path[0]) ?? true);

export function prerequisitesIn(changes: Change[]): (change: Change) => Prerequisites {
  const acting = changes.filter(({ action }) => action !== "stateOnly" && action !== "delete");
  const byUrn = new Map(acting.map((change) => [change.step.urn, change]));
  return ({ resource: { declaration }, step: { newState } }) => {
    const byArgument = Object.entries(newState?.propertyDependencies ?? {});
    const unmade = byArgument.filter(([, urns]) => urns.some((urn) => isMade(byUrn.get(urn)))).map(([name]) => name);
    const taken = new Set(byArgument.flatMap(([, urns]) => urns));
    // Another change can cure a refusal if it alters the parent, renames an object in use, or is in `dependsOn`.
    const relevant = byArgument
      .filter(([name]) => !unmade.includes(name))
      .flatMap(([name, urns]) =>
        name === declaration?.parent?.argument ? urns : urns.filter((urn) => isRenamed(byUrn.get(urn))),
      );
    const awaited = new Set([...relevant, ...(newState?.dependencies ?? []).filter((urn) => !taken.has(urn))]);
    return { unmade, awaited: [...awaited].flatMap((urn) => byUrn.get(urn)?.resource.name ?? []) };
  };
}
