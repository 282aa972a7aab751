import { randomUUID } from "node:crypto";
import { insert, sequence } from "../core/records";
import { withAllTables, type Image, type LunanodeState, type Rule } from "./state";

export interface Plan {
  id: string;
  name: string;
  ramMb: number;
  vcpu: number;
  storageGb: number;
  bandwidthGb: number;
  monthlyUsd: number;
  /** The only regions that offer it. No such plan is on record, so none starts with this. */
  regions?: string[];
}

/** What the vendor offers to every account. */
export interface Catalog {
  regions: Record<string, string>;
  plans: Map<string, Plan>;
  images: Map<string, Image>;
}

const REGIONS = { toronto: "Toronto, Canada", montreal: "Montreal, Canada", roubaix: "Roubaix, France" };

const PLANS: [id: number, name: string, ramGb: number, vcpu: number, storageGb: number, monthlyUsd: number][] = [
  [79, "s.half", 0.5, 1, 15, 3.5],
  [80, "s.1", 1, 1, 20, 7],
  [81, "s.2", 2, 2, 35, 14],
  [82, "s.4", 4, 2, 70, 28],
  [83, "s.8", 8, 4, 125, 56],
  [86, "m.1", 1, 1, 15, 4],
  [87, "m.2", 2, 1, 20, 7],
  [88, "m.4", 4, 2, 35, 14],
  [89, "m.8", 8, 2, 70, 28],
  [90, "m.16", 16, 4, 125, 56],
  [92, "m.64", 64, 8, 500, 200],
  [93, "c.1", 4, 1, 20, 20],
  [94, "c.2", 8, 2, 35, 40],
  [95, "c.4", 16, 4, 70, 80],
  [98, "m.1s", 1, 1, 15, 3.5],
];

// The vendor republishes images under the same name. Each ISO is newer than its template, so "highest id" is not enough.
const IMAGES = ["Ubuntu 22.04", "Ubuntu 22.04", "Ubuntu 24.04", "Debian 12"]
  .map((system) => `${system} 64-bit (template)`)
  .concat(["Ubuntu 22.04", "Ubuntu 24.04", "Debian 12"].map((system) => `${system} 64-bit (ISO)`));

export function stockCatalog(): Catalog {
  const catalog: Catalog = { regions: { ...REGIONS }, plans: new Map(), images: new Map() };
  for (const [id, name, ramGb, vcpu, storageGb, monthlyUsd] of PLANS) {
    const bandwidthGb = 1000 * Math.ceil(ramGb / 2);
    insert(catalog.plans, { id: String(id), name, ramMb: ramGb * 1024, vcpu, storageGb, bandwidthGb, monthlyUsd });
  }
  const nextId = sequence(630_901);
  for (const region of Object.keys(REGIONS)) {
    for (const name of IMAGES) {
      const format = name.endsWith("(ISO)") ? "iso" : "qcow2";
      const createdAt = Date.UTC(2024, 4, 1);
      insert(catalog.images, { id: String(nextId()), name, region, status: "active", format, virtio: true, createdAt });
    }
  }
  return catalog;
}

export function allowAll(direction: Rule["direction"]): Rule[] {
  return ([6, 4] as const).map((ipVersion) => ({ id: randomUUID(), direction, ipVersion, protocol: "*" }));
}

/** An account with nothing in it but each region's default group and network. */
export function newAccountState(nextId: () => string): LunanodeState {
  const state = withAllTables({ credit: 42.81033438 });
  for (const region of Object.keys(REGIONS)) {
    const rules = [...allowAll("egress"), ...allowAll("ingress")];
    insert(state.groups, { id: nextId(), uuid: randomUUID(), name: "default", region, rules, stock: true });
    const subnet = "172.20.0.0/16";
    insert(state.networks, { id: nextId(), name: "Luna Node", region, subnet, dns: "8.8.8.8", stock: true });
  }
  return state;
}
