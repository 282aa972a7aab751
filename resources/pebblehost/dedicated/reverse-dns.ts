import { dedicatedApi } from "../../../provider/clients/pebblehost-dedicated";
import { resourceClass } from "../../../provider/program/resource-class";
import type { ArgsOf } from "../../../provider/declaration/types";
import { defineReverseDns, type Pointer } from "../../shared/reverse-dns";
import { type DedicatedServer, readServer, readServers, refuseIfSuspended } from "./server";

function pointersOf(server: DedicatedServer): (Pointer & { server: DedicatedServer })[] {
  return server.addresses.map(({ ip, rdns }) => ({ ip, hostname: rdns, server }));
}

const reverseDns = defineReverseDns({
  type: "pebblehost/dedicated:ReverseDns",
  api: dedicatedApi,
  evidence: "vendor docs",

  list: async (api) => (await readServers(api)).flatMap(pointersOf),

  listBeside: async (api, { server }) => pointersOf(await readServer(api, server.id)),

  async set(api, { ip, server }, hostname) {
    refuseIfSuspended(server);
    await api.send("updateRDNS", { server_id: server.id, ip, domain: hostname ?? "" });
  },
});

/**
 * The PTR record of a dedicated server's address. Destroy puts back the earlier name. If there was none and PebbleHost
 * refuses an empty one, the record stays, and destroy says so.
 */
export class ReverseDns extends resourceClass(reverseDns) {}
export type ReverseDnsArgs = ArgsOf<typeof reverseDns>;
