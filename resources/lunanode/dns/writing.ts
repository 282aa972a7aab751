import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { fullName } from "../../../provider/dns/names";
import { type RecordFields, resolveRecord } from "../../../provider/dns/records";
import { hasPriority, hasTarget } from "../../../provider/dns/values";
import { DEFAULT_TTL, idUnder } from "../shared";
import { type Routing, type Zone, zoneRecord, type ZoneRecord } from "./reading";

type Wanted = RecordFields & Routing & { ttl?: number };

const yesOrNo = (on: boolean): string => (on ? "yes" : "no");

/** Adds or rewrites a record. Returns its id if LunaNode gives one, and the record if no read-back is needed. */
export async function saveRecord(
  api: LunanodeClient,
  zone: Zone,
  wanted: Wanted,
  replacing?: string,
): Promise<[string | undefined, ZoneRecord?]> {
  const { name, type, value, priority, policy, ...rest } = resolveRecord(wanted, zone.name);
  const under = <T>(needed: string, option: T | null): T | undefined =>
    policy === needed ? (option ?? undefined) : undefined;
  const fields = {
    name: `${fullName(name, zone.name)}.`,
    type,
    data: hasTarget(type) ? value.replace(/\.?$/, ".") : value,
    ttl: rest.ttl ?? zone.ttl ?? DEFAULT_TTL,
    aux: hasPriority(type) ? (priority ?? 10) : undefined,
    policy,
    weight: rest.weight ?? undefined,
    monitor_id: rest.monitorId ?? undefined,
    latitude: under("latlong", rest.latitude),
    longitude: under("latlong", rest.longitude),
    region: under("region", rest.region),
    regiongroup: under("region", rest.regionGroup),
    country: under("region", rest.country),
    continent: under("region", rest.continent),
    global: under("region", typeof rest.global === "boolean" ? yesOrNo(rest.global) : undefined),
  };
  const id = await api.send(
    "dns2/record-add",
    { zone_id: zone.id, ...fields, orig_record_id: replacing },
    idUnder("record_id"),
  );
  // What LunaNode does with a CAA value, or a text of over 255 bytes, is unknown, so those are read back.
  const certain =
    id !== undefined && type !== "CAA" && Buffer.byteLength(value) <= 255 && (policy ?? "none") === "none";
  return certain ? [id, zoneRecord(zone, { id, ...fields, policy: "none" })] : [id];
}
