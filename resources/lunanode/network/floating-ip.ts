import { lunanodeApi } from "../../../provider/clients/lunanode";
import { defineObject, lasting, output, replaces } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { requireRegion } from "../catalog";
import { idUnder, region } from "../shared";
import { listFloatingIps } from "../vm/address";

const floatingIp = defineObject({
  type: "lunanode:FloatingIp",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** Such as `toronto`. Only VMs in this region can use it. */
    region: replaces(region),
  },
  outputs: {
    /** The address, which is also the id. Give it to a `Vm` as `floatingIp`. */
    ip: output<string>(lasting),
  },
  identity: { anonymous: ["region"] },

  // An attached floating IP looks like the address that every VM comes with, so it may be the vendor's.
  list: async (api) =>
    (await listFloatingIps(api)).map((entry) => ({
      ...entry,
      id: entry.ip,
      vendorCreated: entry.attached,
      worthKeeping: true,
    })),

  precheck: (api, live, { region }) => !live && region && requireRegion(api, region),

  async create(api, { region }) {
    return api.send("floating/add", { region }, idUnder("ip"));
  },

  async delete(api, { ip, region }, run) {
    const { holder } = await run.reread();
    await run.until(`${ip} to be detached from ${holder[1] || "its VM"}`, ({ attached }) => !attached, {
      seconds: 30,
      advice: "It was not released. Give that VM another floatingIp or delete it, or set retainOnDelete here.",
    });
    await api.send("floating/delete", { region, ip });
  },
});

/**
 * A reserved public IPv4 address, which outlives the VMs that use it. Once released, it cannot be had back.
 *
 * @example
 * ```ts
 * const address = new lunanode.FloatingIp("web", { region: "toronto" });
 * new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04", floatingIp: address.ip });
 * ```
 *
 * @importId `203.0.113.7`: the address.
 */
export class FloatingIp extends resourceClass(floatingIp) {}
export type FloatingIpArgs = ArgsOf<typeof floatingIp>;
