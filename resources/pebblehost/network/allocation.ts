import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { defineObject, inPlace, lasting, output, remark } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { item, listOf } from "../replies";
import { allocationAttributes } from "../server/attributes";
import { onGameServer, serverArgument } from "../server/server";

const storedAllocation = allocationAttributes.transform(({ id, ip, ip_alias, port, notes, is_default }) => ({
  id,
  // The host may move a server to another address, but an id keeps its port.
  stamp: String(port),
  vendorCreated: is_default,
  notes,
  ip,
  host: ip_alias || ip,
  port,
}));

const allocation = defineObject({
  type: "pebblehost:Allocation",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** What the port is for, as the panel shows it. */
    notes: inPlace(remark(256).optional()),
  },
  outputs: {
    /** The address that it listens on. */
    ip: output<string>(lasting),
    /** The host's name for that address, or the address if it has none. */
    host: output<string>(lasting),
    /** The port that the panel picked. */
    port: output<number>(lasting),
  },
  parent: onGameServer,
  identity: { anonymous: [] },

  list: (api, server) => api.send("GET", `${server.path}/network/allocations`, {}, listOf(storedAllocation)),

  async create(api, _wanted, { parent }) {
    return (await api.send("POST", `${parent.path}/network/allocations`, {}, item(storedAllocation))).id;
  },

  async converge(api, { id }, { notes }, { changed, parent }) {
    if (!changed("notes")) return;
    await api.send("POST", `${parent.path}/network/allocations/${id}`, {
      body: { notes: notes || null },
      repeatable: true,
    });
  },

  delete: (api, { id }, { parent }) => api.send("DELETE", `${parent.path}/network/allocations/${id}`),
});

/**
 * An extra port of a game server, such as for a web map. The panel picks it, and may not give the same one twice.
 *
 * @example
 * ```ts
 * const map = new pebblehost.Allocation("map", { server: "1a2b3c4d", notes: "Web map" });
 * export const mapUrl = pulumi.interpolate`http://${map.host}:${map.port}`;
 * ```
 *
 * @importId `1a2b3c4d/<id>`: the server, then the panel's id for the allocation, which is not its port.
 */
export class Allocation extends resourceClass(allocation) {}
export type AllocationArgs = ArgsOf<typeof allocation>;
