import { dedicatedApi } from "../../../provider/clients/pebblehost-dedicated";
import { defineSetting } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { type Pointer, pointerInputs, pointerSetting } from "../../shared/reverse-dns";
import { type DedicatedServer, readServer, readServers, refuseIfSuspended } from "./server";

function pointersOf(server: DedicatedServer): (Pointer & { server: DedicatedServer })[] {
  return server.addresses.map(({ ip, rdns }) => ({ ip, hostname: rdns, server }));
}

const pointers = pointerSetting(dedicatedApi, {
  list: async (api) => (await readServers(api)).flatMap(pointersOf),

  listBeside: async (api, { server }) => pointersOf(await readServer(api, server.id)),

  async set(api, { ip, server }, hostname) {
    refuseIfSuspended(server);
    await api.send("updateRDNS", { server_id: server.id, ip, domain: hostname ?? "" });
  },
});

const reverseDns = defineSetting({
  type: "pebblehost/dedicated:ReverseDns",
  api: dedicatedApi,
  evidence: "vendor docs",
  inputs: pointerInputs,
  ...pointers,
});

/**
 * The PTR record of a dedicated server's address. Destroy puts back the earlier name. If there was none and PebbleHost
 * refuses an empty one, the record stays, and destroy says so.
 *
 * @example
 * ```ts
 * new pebblehost.dedicated.ReverseDns("mail", { ip: "192.0.2.10", hostname: "mail.example.com" });
 * ```
 *
 * @importId `192.0.2.10`: the address.
 */
export class ReverseDns extends resourceClass(reverseDns) {}
export type ReverseDnsArgs = ArgsOf<typeof reverseDns>;
