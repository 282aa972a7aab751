// Gets each resource's inputs as `up` would see them. Pulumi's JSON hides secrets, so the provider sends them.
import { type Inbox, openInbox } from "../../../provider/preview-channel";
import type { Declaration } from "../../../provider/declaration/declaration";
import type { Bag } from "../../../provider/declaration/live";
import { UNKNOWN } from "../../../provider/declaration/values";
import { type Planned, settingsOrReason } from "../../../provider/host/preview-reports";
import { changedLeaves } from "../../../provider/plan/changed-leaves";
import type { Config } from "../../../provider/settings";
import { decode } from "../../../provider/state/encoding";
import { resourceKey } from "../../../provider/state/format";
import type { Step } from "../input/document";
import { pathText, secretPaths } from "../plan/differences";
import { resourceOf } from "../plan/resource";

export type PlannedSource = (declaration: Declaration, step: Step) => Promise<Omit<Planned, "resource">>;

const keyOf = ({ type }: Declaration, { newState, oldState }: Step): string =>
  resourceKey(type, decode((newState ?? oldState)?.inputs));

function withoutSecrets(values: Bag, replacement: unknown): Bag {
  const entries = Object.entries(values).map(([name, value]) => [
    name,
    secretPaths(value, [name]).length > 0 ? replacement : value,
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Reads the inputs from a saved preview. Secrets and local paths count as unknown. */
export function fromDocument(loadConfig: () => Promise<Config>): PlannedSource {
  return async (declaration, { newState, oldState }) => {
    const { provider = "" } = newState ?? oldState ?? {};
    if (!/^$|::default[^:]*::/.test(provider))
      return { settings: newState ? "The settings of its provider are not in Pulumi's preview." : {} };
    const inputs = withoutSecrets(newState?.inputs ?? {}, UNKNOWN);
    for (const [name, { localPath }] of Object.entries(declaration.inputs)) if (localPath) inputs[name] = UNKNOWN;
    const held =
      oldState?.id === undefined
        ? undefined
        : { id: oldState.id, prior: decode(withoutSecrets(oldState.outputs, undefined)) };
    return { request: decode(inputs), held, settings: settingsOrReason(declaration, await loadConfig()) };
  };
}

export interface Listening {
  inbox?: Inbox;
  source(otherwise: PlannedSource): PlannedSource;
  /** The arguments, or the leaves of one, that an update changes, if the provider has said. */
  changedIn(step: Step): string[] | undefined;
}

/** Listens while Pulumi runs. What does not arrive, as for a delete, comes from `otherwise`. */
export async function listenForPlans(): Promise<Listening> {
  const received = new Map<string, Planned>();
  const inbox = await openInbox<Planned>(
    (part) => void received.set(part.resource, { ...received.get(part.resource), ...part }),
  );
  const source =
    (otherwise: PlannedSource): PlannedSource =>
    async (declaration, step) => {
      const planned = received.get(keyOf(declaration, step));
      if (!planned || step.op !== "update" || planned.held) return planned ?? otherwise(declaration, step);
      return { ...planned, held: (await otherwise(declaration, step)).held };
    };
  const changedIn = ({ urn, newState }: Step): string[] | undefined => {
    const { declaration } = resourceOf(urn);
    const { changed, held, request } =
      (declaration && received.get(resourceKey(declaration.type, decode(newState?.inputs)))) ?? {};
    if (!declaration || !held || !request) return changed;
    return changed?.flatMap((name) =>
      changedLeaves(declaration, name, held.prior.values, request.values).map(pathText),
    );
  };
  return { inbox, source, changedIn };
}
