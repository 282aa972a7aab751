import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { defineObject, inPlace, oneOf, output, replaces } from "../../../provider/declaration";
import {
  cnameIsInTheWay,
  type RecordFields,
  resolveRecord,
  reviewRecord,
  withoutFinalDot,
} from "../../../provider/dns/records";
import { hasPriority } from "../../../provider/dns/values";
import { ZONE_TYPES } from "../../../provider/dns/zone-entries";
import { operations } from "../../../provider/http/operation";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { withoutOwnKey } from "../mail/signing-key";
import { domainReference, domains } from "../places";
import { assumeReply, patch, route } from "../requests";
import { aloneInZone, listRecords, recordRow } from "./zone";

const TYPES = ["A", "AAAA", "CNAME", "MX", "TXT", "SRV", "CAA"] as const;
const DEFAULT_TTL = 3600;

function fieldsOf(wanted: RecordFields & { ttl?: number | undefined }, zone: string): object {
  const { name, type, value, ttl, priority } = resolveRecord(wanted, zone);
  return { name, content: value, ttl: ttl || DEFAULT_TTL, priority: hasPriority(type) ? (priority ?? 10) : undefined };
}

const dnsRecord = defineObject({
  type: "panelica:DnsRecord",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    zone: replaces(domainReference),
    /** `www`, `www.example.com` and `www.example.com.` are the same. `@` is the zone itself. */
    name: inPlace(z.string(), { normalize: withoutFinalDot, exclusive: true }),
    /** A change deletes the record before it makes the new one, since a CNAME cannot share its name. `NS`, `ALIAS` and `SPF`, which a zone file may have, are refused. */
    type: replaces(
      oneOf(...ZONE_TYPES).pipe(z.enum(TYPES, `must be one of ${TYPES.join(", ")}: Panelica takes no other records`)),
    ),
    /** A public address, a host name or a text; for SRV, `weight port target`. It may be written as in a zone file. */
    value: inPlace(z.string()),
    /** In seconds. A new record takes 3600. */
    ttl: inPlace(z.int().positive().max(2_147_483_647).optional(), { vendorDefault: DEFAULT_TTL }),
    /** For MX and SRV; lower comes first. A new record takes 10. */
    priority: inPlace(z.int().min(0).max(65_535).optional(), { changesWith: ["value"] }),
  },
  outputs: {
    /** The full name, without the final dot. */
    fqdn: output<string>({ changesWith: ["name"] }),
  },
  parent: { argument: "zone", is: domains },
  // Ids are UUIDs, so a record that someone has edited is still ours.
  identity: { by: ["name", "type", "value"], lasting: ["type"] },
  passing: { from: "panelica:DnsRecord", blocks: cnameIsInTheWay },

  review: reviewRecord,

  async list(api, zone) {
    const records = await listRecords(api, zone);
    // Only `discover` needs to recognise the panel's DKIM record, and the request may need a scope that the key lacks.
    if (!operations.getStore()?.readOnly) return records;
    const others = new Set(await withoutOwnKey(api, zone.id, records).catch(() => records));
    return records.map((record) => (others.has(record) ? record : { ...record, vendorCreated: true }));
  },

  precheck: (_api, _live, wanted, { parent }) => resolveRecord(wanted, parent.name),

  async create(api, wanted, run) {
    const { id, name } = run.parent;
    const body = { type: wanted.type, ...fieldsOf(wanted, name) };
    const reply = await aloneInZone(run, () => api.send("POST", route`/dns/zones/${id}/records`, { body }));
    return assumeReply(reply, recordRow(name), run);
  },

  async converge(api, live, wanted, run) {
    if (!run.changed("name", "value", "ttl", "priority")) return;
    // The panel may reset what is not sent, so what the program omits is sent as it is now.
    const kept = { ttl: wanted.ttl ?? live.ttl, priority: wanted.priority ?? live.priority ?? undefined };
    const body = fieldsOf({ ...wanted, ...kept }, run.parent.name);
    await aloneInZone(run, () => patch(api, route`/dns/records/${live.id}`, body));
  },

  delete: (api, { id }, run) => aloneInZone(run, () => api.send("DELETE", route`/dns/records/${id}`)),
});

/**
 * A record in a domain's zone. To change one that the panel made, such as the address of `www`, adopt it.
 *
 * @example
 * ```ts
 * new panelica.DnsRecord("status", {
 *   zone: "example.com",
 *   name: "status",
 *   type: "CNAME",
 *   value: "status.example.net",
 * });
 * ```
 *
 * @importId `example.com/<id>`: the domain, then the panel's id for the record.
 */
export class DnsRecord extends resourceClass(dnsRecord) {}
export type DnsRecordArgs = ArgsOf<typeof dnsRecord>;
