import { isIPv4, isIPv6 } from "node:net";
import { insert, removeWhere, where } from "../core/records";
import { isHostName, withoutFinalDot } from "../core/text";
import { type Actions, type Call, type Cloud, lookUp, perhapsId, refuse, type Result } from "./call";
import { collection } from "./replies";
import type { DnsRecord, Zone } from "./state";

const isTarget = (data: string): boolean => /^(\.|([\w-]+\.)*[\w-]+\.?)$/.test(data);
const DATA_CHECKS = {
  A: isIPv4,
  AAAA: isIPv6,
  CNAME: isTarget,
  ALIAS: isTarget,
  MX: isTarget,
  NS: isTarget,
  TXT: (): boolean => true,
  SPF: (): boolean => true,
  CAA: (data: string): boolean => /^\d+ \w+ \S.*$/.test(data),
  SRV: (data: string): boolean => /^\d+ \d+ \S+$/.test(data),
};
const TYPES = Object.keys(DATA_CHECKS) as (keyof typeof DATA_CHECKS)[];
const POINTS_AT_NAME = ["CNAME", "ALIAS", "MX", "NS", "SRV"];
const ROUTING = "policy weight monitor_id latitude longitude region regiongroup country continent global".split(" ");

function zoneOf({ state, params }: Call): Zone {
  return lookUp(state.zones, params.required("zone_id"), "zone");
}

function recordOf(call: Call, parameter: string): DnsRecord {
  const zone = zoneOf(call);
  const record = call.state.records.get(call.params.required(parameter));
  return record?.zoneId === zone.id ? record : refuse("invalid record");
}

/** `@` is not known to work, so it is refused: the apex is the zone's own name. */
function fullName(zone: Zone, sent: string): string {
  const name = withoutFinalDot(sent.toLowerCase());
  if (!/^(\*|[\w-]{1,63})(\.[\w-]{1,63})*$/.test(name)) refuse("invalid name");
  if (name === zone.name || name.endsWith(`.${zone.name}`)) return name;
  return sent.endsWith(".") ? refuse("the name is outside the zone") : `${name}.${zone.name}`;
}

function parseRouting({ state, params }: Call): Record<string, string> {
  const routing = params.pick(ROUTING);
  if (routing.policy !== undefined && params.oneOf("policy", ["none", "latlong", "region"]) === "latlong") {
    for (const name of ["latitude", "longitude"]) if (isNaN(Number(params.required(name)))) refuse(`invalid ${name}`);
  }
  params.optionalInteger("weight", 0);
  if (routing.monitor_id !== undefined) lookUp(state.checks, routing.monitor_id, "check");
  return routing;
}

function addRecord(call: Call): Result {
  const { cloud, state, params } = call;
  const zone = zoneOf(call);
  const type = params.oneOf("type", TYPES);
  const [name, data] = [fullName(zone, params.required("name")), params.required("data")];
  if (!DATA_CHECKS[type](data)) refuse("invalid data");
  const wanted = {
    zoneId: zone.id,
    name,
    type,
    data,
    ttl: params.integer("ttl", 1),
    aux: params.optionalInteger("aux", 0, 65_535),
    routing: parseRouting(call),
  };
  const original = params.optional("orig_record_id") === undefined ? undefined : recordOf(call, "orig_record_id");
  const isTwin = (other: DnsRecord): boolean =>
    other !== original && other.zoneId === zone.id && other.name === name && other.type === type && other.data === data;
  if (cloud.dialect.duplicateRecord === "refused" && where(state.records, isTwin).length > 0) {
    refuse("the record already exists");
  }
  if (!original) return { record_id: Number(insert(state.records, { id: cloud.nextId(), ...wanted }).id) };
  const id = cloud.dialect.recordUpdate === "keepsId" ? original.id : cloud.nextId();
  if (id !== original.id) state.records.delete(original.id);
  return perhapsId(cloud, "record_id", insert(state.records, { id, ...wanted }).id);
}

function routingOf(dialect: Cloud["dialect"], { routing }: DnsRecord): Record<string, unknown> {
  const unset = dialect.unsetRouting === "auto" ? "auto" : undefined;
  const usual = { policy: "none", weight: 1, monitor_id: undefined, regiongroup: unset, continent: unset };
  return Object.fromEntries(
    Object.entries({ ...usual, ...routing }).filter(([name]) => name !== "weight" || dialect.weightReadsBack),
  );
}

function recordRow({ dialect }: Cloud, zone: Zone, record: DnsRecord): Record<string, unknown> {
  const { name, type, data } = record;
  const relative = name.slice(0, -zone.name.length - 1);
  const names = { absolute: `${name}.`, dotless: name, relative: relative || "@", relativeBlankApex: relative };
  const dotless = data.replace(/([\w-])\.$/, "$1");
  const targets = { asSent: data, dotted: `${withoutFinalDot(data)}.`, dotless };
  const quoted = (type === "TXT" || type === "SPF") && dialect.txtData === "quoted";
  const text = quoted ? `"${data}"` : data;
  return {
    id: Number(record.id),
    name: names[dialect.recordNames],
    type,
    data: POINTS_AT_NAME.includes(type) ? targets[dialect.recordTargets] : text,
    ttl: record.ttl,
    aux: record.aux ?? 0,
    ...(dialect.routingReadsBack && routingOf(dialect, record)),
  };
}

export const zoneActions: Actions = {
  "dns2/zone-list": ({ cloud, state }) => {
    const rows = where(state.zones).map(({ id, name, ttl }) => ({ id: Number(id), name: `${name}.`, ttl }));
    return collection(cloud, "zones", rows, "objects");
  },
  "dns2/zone-add": ({ cloud, state, params }) => {
    const name = withoutFinalDot(params.required("name").toLowerCase());
    const ttl = params.integer("ttl", 1);
    if (!isHostName(name)) refuse("invalid name");
    if (where(state.zones, (zone) => zone.name === name).length > 0) refuse("the zone already exists");
    const zoneId = insert(state.zones, { id: cloud.nextId(), name, ttl }).id;
    for (const data of cloud.dialect.newZoneHasNs ? ["ns1.lunanode.com.", "ns2.lunanode.com."] : []) {
      insert(state.records, { id: cloud.nextId(), zoneId, name, type: "NS", data, ttl, stock: true });
    }
    return perhapsId(cloud, "zone_id", zoneId);
  },
  "dns2/zone-remove": (call) => {
    const { id } = zoneOf(call);
    call.state.zones.delete(id);
    removeWhere(call.state.records, ({ zoneId }) => zoneId === id);
  },
  "dns2/record-list": (call) => {
    const { cloud, state } = call;
    const zone = zoneOf(call);
    const rows = where(state.records, ({ zoneId }) => zoneId === zone.id).map((record) =>
      recordRow(cloud, zone, record),
    );
    return collection(cloud, cloud.dialect.recordListKey, rows, "objects");
  },
  "dns2/record-add": addRecord,
  "dns2/record-remove": (call) => {
    call.state.records.delete(recordOf(call, "record_id").id);
  },
};
