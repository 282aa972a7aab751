// The change in the monthly bill for LunaNode VMs, from LunaNode's own plan list.
import { lunanodeApi } from "../../provider/clients/lunanode";
import { type Config, findSettings, requireSettings } from "../../provider/settings";
import { listPlans, type Plan } from "../../resources/lunanode/catalog";
import type { ResourceState } from "./input/document";
import type { Change } from "./plan/changes";

/** What each change adds to the bill, in USD. It is `undefined` where the list does not tell. */
export type Cost = Map<Change, number | undefined>;

interface Billing {
  plan: unknown;
  /** False if the VM is shelved, or may be: then only its storage and addresses are billed. */
  byPlan: boolean;
}

function billingOf(state: ResourceState | null | undefined, inherited?: Billing): Billing | undefined {
  if (!state) return undefined;
  const { plan, state: power } = { ...state.inputs, ...state.outputs };
  const byPlan = power === undefined ? (inherited?.byPlan ?? true) : power === "running" || power === "stopped";
  return { plan, byPlan };
}

/** What stops being billed and what starts, if a change affects the bill. An adopted VM is billed already. */
function billedSides({ resource, action, step }: Change): { stops?: Billing; starts?: Billing } | undefined {
  if (resource.declaration?.type !== "lunanode:Vm" || action === "adopt" || action === "stateOnly") return undefined;
  const updated = step.op === "update";
  const stays = action === "create" || (!updated && step.oldState?.retainOnDelete);
  const stops = stays ? undefined : billingOf(step.oldState);
  const wanted = action === "delete" ? undefined : step.newState && { ...step.newState, outputs: {} };
  const starts = billingOf(wanted, updated ? stops : undefined);
  const alike = stops && starts && stops.plan === starts.plan && stops.byPlan === starts.byPlan;
  return alike ? undefined : { stops, starts };
}

function monthlyUsd(billing: Billing | undefined, plans: Plan[]): number | undefined {
  if (!billing) return 0;
  const wanted = String(billing.plan).toLowerCase();
  return billing.byPlan ? plans.find(({ id, name }) => id === wanted || name === wanted)?.monthlyUsd : undefined;
}

/** Nothing if no VM's bill changes, or if there are no credentials. Throws if LunaNode does not answer. */
export async function costOf(changes: Change[], loadConfig: () => Promise<Config>): Promise<Cost | undefined> {
  const billed = changes.flatMap((change) => {
    const sides = billedSides(change);
    return sides ? [{ change, ...sides }] : [];
  });
  if (billed.length === 0) return undefined;
  const config = await loadConfig();
  const { apiId, apiKey } = findSettings(lunanodeApi, config);
  if (!apiId || !apiKey) return undefined;

  const api = lunanodeApi.connect(requireSettings(lunanodeApi, config));
  const plans = await listPlans(api).finally(() => api.close());
  const priced = billed.map(({ change, stops, starts }) => {
    const [before, after] = [monthlyUsd(stops, plans), monthlyUsd(starts, plans)];
    return [change, before === undefined || after === undefined ? undefined : after - before] as const;
  });
  return new Map(priced);
}
