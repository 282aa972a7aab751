import { lunanodeApi } from "../../../provider/clients/lunanode";
import { autoName, defineObject, line, maybeEscaped, parsedBy, replaces } from "../../../provider/declaration";
import { ipv4Address, leniently } from "../../../provider/dns/names";
import { cidrRange } from "../../../provider/dns/ranges";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { listRegions, requireRegion } from "../catalog";
import { idUnder, region } from "../shared";
import { deleteUnlessHeld, type Hold } from "../vm/holders";
import { listNetworks } from "./network-reading";

const DEFAULT_DNS = ["8.8.8.8", "8.8.4.4"];

/** The panel asks for three octets, so that spelling works too. */
function subnetOf(typed: string): string {
  const range = leniently(cidrRange, typed.trim().replace(/^\d+\.\d+\.\d+$/, "$&.0/24"));
  if (!/^[\d.]+\.0\/24$/.test(range)) throw new Error("must be an IPv4 range of size /24, such as 192.168.30.0/24");
  return cidrRange(range);
}

const network = defineObject({
  type: "lunanode:Network",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(replaces(line(64))),
    /** Such as `toronto`. Only VMs in this region can join it. */
    region: replaces(region),
    /** Its addresses: a range of size /24, such as `192.168.30.0/24`. */
    subnet: replaces(parsedBy(subnetOf)),
    /** The name servers that its VMs are told to use. For a new network, 8.8.8.8 and 8.8.4.4 by default. */
    dnsServers: replaces(parsedBy(ipv4Address).array().min(1).optional(), {
      unreadable: true,
      vendorDefault: DEFAULT_DNS,
    }),
  },
  identity: ["region", "name"],

  // The list does not say which region a network is in, so each region is asked.
  async list(api) {
    const regions = Object.keys(await listRegions(api)).map(async (region) =>
      (await listNetworks(api, region)).map(({ id, name, subnet, vendorCreated }) => ({
        id,
        region,
        subnet: leniently(subnetOf, subnet),
        vendorCreated,
        ...maybeEscaped({ name }),
      })),
    );
    return (await Promise.all(regions)).flat();
  },

  precheck: (api, live, { region }) => !live && region && requireRegion(api, region),

  async create(api, { region, name, subnet, dnsServers = DEFAULT_DNS }) {
    const params = { region, name, subnet: subnet.replace(/\.0\/24$/, ""), dns: dnsServers.join() };
    return api.send("network/create", params, idUnder("net_id"));
  },

  delete(api, { id, name, region, subnet }, run) {
    const hold: Hold = {
      subject: `The network "${name}"`,
      region,
      holds: ({ privateIp }) => leniently(cidrRange, `${privateIp}/24`) === subnet,
      remedy:
        "It was not deleted. A VM cannot leave its network: delete it, or give it another networkId, which replaces it.",
    };
    return deleteUnlessHeld(api, run, hold, () => api.send("network/delete", { region, net_id: id }));
  },
});

/**
 * A private network. LunaNode cannot edit one, so any change replaces it, and with it the VMs that are in it.
 *
 * @example
 * ```ts
 * const network = new lunanode.Network("private", { region: "toronto", subnet: "192.168.30.0/24" });
 * new lunanode.Vm("db", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04", networkId: network.id });
 * ```
 *
 * @importId `<id>`: LunaNode's id for the network.
 */
export class Network extends resourceClass(network) {}
export type NetworkArgs = ArgsOf<typeof network>;
