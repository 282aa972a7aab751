import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import { consentToDataLoss, defineObject, parsedBy, replaces, replacesLosingData } from "../../../provider/declaration";
import { domainName } from "../../../provider/dns/names";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { DEFAULT_TTL, idUnder, listOnceSettled } from "../shared";
import { listRecords, listZones, type ZoneRecord } from "./reading";

const dnsZone = defineObject({
  type: "lunanode:DnsZone",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** The domain, such as `example.com`. */
    name: replaces(parsedBy(domainName)),
    /** In seconds, for records that set none; 3600 for a new zone. LunaNode cannot change it on a zone that exists. */
    ttl: replacesLosingData(z.int().positive().max(2_147_483_647).optional(), { vendorDefault: DEFAULT_TTL }),
    /** Allows deleting the zone while it holds records made elsewhere. Run `pulumi up` with it before you delete. */
    allowDataLoss: consentToDataLoss(),
  },
  identity: ["name"],
  memo: { vendorRecordIds: z.string().array() },

  list: listZones,

  create: (api, { name, ttl = DEFAULT_TTL }) => api.send("dns2/zone-add", { name, ttl }, idUnder("zone_id")),

  async converge(api, zone, _wanted, { phase, memo }) {
    if (phase !== "create") return;
    const extras = (await listRecords(api, zone)).filter(({ vendorCreated }) => !vendorCreated);
    if (extras.length > 0) memo.vendorRecordIds = extras.map(({ id }) => id);
  },

  async delete(api, zone, { prior, memo }) {
    const vendors = memo.vendorRecordIds ?? [];
    const read = async (): Promise<ZoneRecord[]> =>
      (await listRecords(api, zone)).filter(({ id, vendorCreated }) => !vendorCreated && !vendors.includes(id));
    const others = prior.allowDataLoss ? [] : await listOnceSettled(read);
    if (others.length > 0) {
      const named = others.slice(0, 10).map(({ type, fqdn }) => `${type} ${fqdn}`);
      refuse(
        `The zone ${zone.name} was not deleted, because it still holds ${others.length} record(s): ${named.join(", ")}.\n` +
          "Remove them, or set allowDataLoss: true on the zone and run `pulumi up` before deleting it.",
      );
    }
    await api.send("dns2/zone-remove", { zone_id: zone.id });
  },
});

/**
 * A DNS zone at LunaNode. It is not deleted while it holds records that were made elsewhere.
 *
 * @example
 * ```ts
 * new lunanode.DnsZone("main", { name: "example.com" });
 * ```
 *
 * @importId `example.com`: the zone's name or id.
 */
export class DnsZone extends resourceClass(dnsZone) {}
export type DnsZoneArgs = ArgsOf<typeof dnsZone>;
