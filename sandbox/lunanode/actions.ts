import { where } from "../core/records";
import { type Actions, isOpen } from "./call";
import { emailActions } from "./email";
import { groupActions } from "./groups";
import { imageActions } from "./images";
import { keyAndScriptActions } from "./keys-and-scripts";
import { monitoringActions } from "./monitoring";
import { nameActions } from "./names";
import { networkingActions } from "./networking";
import { collection } from "./replies";
import { vmActions } from "./vms";
import { volumeActions } from "./volumes";
import { zoneActions } from "./zones";

const HOURS_PER_MONTH = 720;

export const actions: Actions = {
  ...vmActions,
  ...volumeActions,
  ...imageActions,
  ...keyAndScriptActions,
  ...groupActions,
  ...networkingActions,
  ...zoneActions,
  ...nameActions,
  ...monitoringActions,
  ...emailActions,
  "billing/credit": ({ state }) => ({ credit: state.credit }),
  "region/list": ({ cloud }) => ({
    regions: Object.fromEntries(Object.entries(cloud.catalog.regions).filter(([region]) => isOpen(cloud, region))),
  }),
  "plan/list": ({ cloud }) => {
    const rows = where(cloud.catalog.plans).map((plan) => {
      const price = Number((plan.monthlyUsd / HOURS_PER_MONTH).toFixed(7));
      return {
        plan_id: Number(plan.id),
        name: plan.name,
        ram: plan.ramMb,
        vcpu: plan.vcpu,
        storage: plan.storageGb,
        bandwidth: plan.bandwidthGb,
        ips: 1,
        price,
        price_nice: `$${price.toFixed(3)}`,
        price_monthly_nice: `$${plan.monthlyUsd}`,
        category: { m: "Memory-Optimized", c: "Compute-Optimized" }[plan.name.charAt(0)] ?? "General Purpose",
        regions_nice: plan.regions?.join(", ") ?? "All regions",
        ...(cloud.dialect.planRegions === "listed" && {
          all_regions: Number(!plan.regions),
          regions: plan.regions ?? Object.keys(cloud.catalog.regions),
        }),
        metadata: [],
        metadata_json: "[]",
      };
    });
    return collection(cloud, "plans", rows, "arrays", "plan_id");
  },
};

export function isWrite(action: string): boolean {
  return !/(list|\/info|\/details|\/get|\/credit|\/usage|\/retrieve|\/vnc|-types)$/.test(action);
}
