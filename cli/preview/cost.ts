// The change in the monthly bill, from the price lists of the resources that have one.
import { isDeepStrictEqual } from "node:util";
import { Accounts } from "../../provider/apply/account";
import type { Declaration } from "../../provider/declaration/declaration";
import type { Bag } from "../../provider/declaration/live";
import { type Config, findSettings } from "../../provider/settings";
import type { Change } from "./plan/changes";

/** What each change adds to the bill, in USD. It is `undefined` where the list does not tell. */
export type Cost = Map<Change, number | undefined>;

/** The tariff that stops being billed and the one that starts, if they differ. An adopted object is billed already. */
function tariffsOf({ resource, action, step }: Change): [stops?: Bag, starts?: Bag] | undefined {
  const billing = resource.declaration?.billing;
  if (!billing || action === "adopt" || action === "stateOnly") return undefined;
  const { op, oldState, newState } = step;
  const held = oldState && { ...oldState.inputs, ...oldState.outputs };
  const oldOneStays = action === "create" || (op !== "update" && oldState?.retainOnDelete);
  const stops = held && !oldOneStays ? billing.tariffOf(held) : undefined;
  // An update keeps the present value of any argument that the program omits.
  const wanted = newState && action !== "delete" && { ...(op === "update" && held), ...newState.inputs };
  const starts = wanted ? billing.tariffOf(wanted) : undefined;
  return isDeepStrictEqual(stops, starts) ? undefined : [stops, starts];
}

function hasCredentials({ api }: Declaration, config: Config): boolean {
  const found: Bag = findSettings(api, config);
  return Object.entries(api.settings).every(([name, { role }]) => role !== "credential" || found[name]);
}

/** Nothing if no bill changes, or if there are no credentials. Throws if a vendor does not answer. */
export async function costOf(changes: Change[], loadConfig: () => Promise<Config>): Promise<Cost | undefined> {
  const cost: Cost = new Map();
  const accounts = new Accounts();
  try {
    for (const change of changes) {
      const [{ declaration }, tariffs] = [change.resource, tariffsOf(change)];
      if (!declaration || !tariffs || !hasCredentials(declaration, await loadConfig())) continue;
      const { api } = accounts.of(declaration.api, await loadConfig());
      const [before, after] = await Promise.all(
        tariffs.map(async (tariff) => (tariff ? declaration.billing?.monthlyUsd(api, tariff) : 0)),
      );
      cost.set(change, before === undefined || after === undefined ? undefined : after - before);
    }
  } finally {
    await accounts.close();
  }
  return cost.size > 0 ? cost : undefined;
}
