// What a step takes from other steps of the same plan. The vendor does not have that yet.
import type { Change } from "../plan/changes";

export interface Prerequisites {
  /** The arguments that come from a resource which is yet to be made, and so name nothing at the vendor. */
  unmade: string[];
  /** The resources whose change could make a refusal go away. */
  awaited: string[];
}

export function prerequisitesIn(changes: Change[]): (change: Change) => Prerequisites {
  const byUrn = new Map(
    changes
      .filter(({ action }) => !["stateOnly", "delete"].includes(action))
      .map((change) => [change.step.urn, change]),
  );
  const isMade = (urn: string): boolean =>
    ![undefined, "update"].includes(byUrn.get(urn)?.step.op) && byUrn.get(urn)?.action !== "adopt";
  return ({ step: { newState } }) => {
    const byArgument = Object.entries(newState?.propertyDependencies ?? {}).filter(([name]) => !name.startsWith("__"));
    const unmade = byArgument.filter(([, urns]) => urns.some(isMade));
    const setAside = new Set(unmade.flatMap(([, urns]) => urns));
    const others = new Set(
      [...(newState?.dependencies ?? []), ...byArgument.flatMap(([, urns]) => urns)].filter(
        (urn) => !setAside.has(urn),
      ),
    );
    return {
      unmade: unmade.map(([name]) => name),
      awaited: [...others].flatMap((urn) => byUrn.get(urn)?.resource.name ?? []),
    };
  };
}
