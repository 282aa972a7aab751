import { z } from "zod";
import { hostdimeApi, type HostdimeClient } from "../../provider/clients/hostdime";
import { collection, textOrEmpty } from "../../provider/clients/replies";
import { defineSetting, ignoringCase, reference, replaces } from "../../provider/declaration";
import { ipAddress, leniently } from "../../provider/dns/names";
import { HostkitError } from "../../provider/errors";
import { type ArgsOf, resourceClass } from "../../provider/program/resource-class";
import { type Pointer, pointerInputs, pointerSetting } from "../shared/reverse-dns";
import { type Kind, type Machine, machines } from "./machines";

const storedPointers = collection(z.object({ ip: z.string(), ptr: textOrEmpty }));

async function listAddresses(
  api: HostdimeClient,
  { id, kind, details }: Machine,
): Promise<(Pointer & { kind: Kind })[]> {
  const rows = await api.send(`${kind}.rdns.list`, { cuid: id }, storedPointers);
  // An address without a PTR record may have no row, so the machine's main address is added if missing.
  const main = details.ip_main;
  if (main && !rows.some(({ ip }) => leniently(ipAddress, ip) === leniently(ipAddress, main)))
    rows.push({ ip: main, ptr: "" });
  return rows.map(({ ip, ptr }) => ({
    ip,
    hostname: ptr,
    kind,
    vendorCreated: /^\.?$|\.hostdime\.com\.?$/i.test(ptr),
  }));
}

const pointers = pointerSetting(hostdimeApi, {
  delayed: true,

  list: listAddresses,

  async set(api, { ip, kind }, hostname) {
    const method = `${kind}.rdns.update`;
    if ((await api.send(method, { ip, ptr: hostname ?? "" })) !== false) return;
    const message = `HostDime ${method} answered false, without a reason.\nCheck that the name resolves to ${ip}.`;
    throw new HostkitError("refused", message, { words: "it answered false" });
  },
});

const reverseDns = defineSetting({
  type: "hostdime:ReverseDns",
  api: hostdimeApi,
  evidence: "other clients",
  inputs: {
    /** The dedicated server or VPS that has the address: the API ID on its page in the portal, such as `S37`. */
    server: replaces(reference, ignoringCase),
    ...pointerInputs,
  },
  parent: { argument: "server", is: machines },
  ...pointers,
});

/**
 * The PTR record of an address of a dedicated server or a VPS. Destroy puts back the earlier name. If there was none
 * and HostDime refuses an empty one, the record stays, and destroy says so.
 *
 * @example
 * ```ts
 * const server = hostdime.getServerOutput({ server: "S37" });
 * new hostdime.ReverseDns("mail", { server: server.id, ip: server.ip, hostname: "mail.example.com" });
 * ```
 *
 * @importId `S37/192.0.2.10`: the machine's API ID, then the address.
 */
export class ReverseDns extends resourceClass(reverseDns) {}
export type ReverseDnsArgs = ArgsOf<typeof reverseDns>;
