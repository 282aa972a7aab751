// What LunaNode says of zones and records. Its record list is known from one client, so only the core is required.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import type { Parent } from "../../../provider/declaration";
import { hostName, leniently } from "../../../provider/dns/names";
import { readRecord, type RecordReading } from "../../../provider/dns/records";
import { listUnder } from "../shared";

export interface Zone {
  id: string;
  name: string;
  ttl: number | undefined;
}

/** `undefined` where LunaNode does not tell, and `null` where it is unset. */
export interface Routing {
  policy?: "none" | "latlong" | "region";
  weight?: number | null;
  monitorId?: string | null;
  latitude?: number | null;
  longitude?: number | null;
  region?: string | null;
  regionGroup?: string | null;
  country?: string | null;
  continent?: string | null;
  global?: boolean | null;
}

export type ZoneRecord = RecordReading & Routing & { id: string; ttl: number | undefined; vendorCreated: boolean };

const nullableText = z
  .union([z.string(), z.number()])
  .nullish()
  .transform((value) => (value === undefined ? value : String(value ?? "") || null));
/** LunaNode has two words for a routing field that is not set. */
const routingField = nullableText.transform((value) => (/^(auto|none)$/i.test(value ?? "") ? null : value));
const zones = listUnder("zones", z.object({ id: text, name: text, ttl: optionalNumber }));
const record = z.object({
  id: text,
  name: textOrEmpty,
  type: text,
  data: text,
  ttl: optionalNumber,
  aux: optionalNumber,
  policy: z.enum(["none", "latlong", "region"]).optional().catch("none"),
  weight: optionalNumber,
  monitor_id: nullableText,
  latitude: optionalNumber,
  longitude: optionalNumber,
  region: routingField,
  regiongroup: routingField,
  country: routingField,
  continent: routingField,
  global: nullableText,
});
const records = listUnder("records", record, { anyWrapper: true });

export async function listZones(api: LunanodeClient): Promise<Zone[]> {
  return (await api.send("dns2/zone-list", {}, zones)).map(({ id, name, ttl }) => ({
    id,
    name: leniently(hostName, name),
    ttl,
  }));
}

export const dnsZones: Parent<LunanodeClient, Zone> = { noun: "DNS zone", type: "lunanode:DnsZone", list: listZones };

function routingOf(raw: z.output<typeof record>): Routing {
  const under = <T>(policy: string, value: T): T | null =>
    raw.policy === undefined || raw.policy === policy ? value : null;
  return {
    policy: raw.policy,
    weight: raw.weight,
    monitorId: raw.monitor_id === "0" ? null : raw.monitor_id,
    latitude: under("latlong", raw.latitude),
    longitude: under("latlong", raw.longitude),
    region: under("region", raw.region),
    regionGroup: under("region", raw.regiongroup),
    country: under("region", raw.country),
    continent: under("region", raw.continent),
    global: under("region", raw.global ? !/^(no|0)$/.test(raw.global) : undefined),
  };
}

export function zoneRecord(zone: Zone, raw: unknown): ZoneRecord {
  return fromReply(zone, record.parse(raw));
}

function fromReply(zone: Zone, raw: z.output<typeof record>): ZoneRecord {
  const reading = readRecord({ name: raw.name, type: raw.type, value: raw.data, priority: raw.aux }, zone.name);
  const vendorCreated = reading.name === "@" && ["NS", "SOA"].includes(reading.type);
  return { id: raw.id, ttl: raw.ttl, vendorCreated, ...reading, ...routingOf(raw) };
}

export async function listRecords(api: LunanodeClient, zone: Zone): Promise<ZoneRecord[]> {
  return (await api.send("dns2/record-list", { zone_id: zone.id }, records)).map((raw) => fromReply(zone, raw));
}
