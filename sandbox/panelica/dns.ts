import { BlockList, isIP } from "node:net";
import { where } from "../core/records";
import { withoutFinalDot } from "../core/text";
import { bind, checkChoice } from "./binding";
import { add, type Call, omittedNumber, patch, sameText, scoped } from "./call";
import { deleter, domainList, domainOf } from "./common";
import { badRequest, conflict, created, find, one } from "./replies";
import type { DnsRecord, Domain } from "./state";

export const PANEL_IP = "198.51.100.40";
const DEFAULT_TTL = 3600;
const NUMBERS = { ttl: "integer", priority: "integer" } as const;

const privateRanges = new BlockList();
for (const range of [
  "10.0.0.0/8",
  "127.0.0.0/8",
  "172.16.0.0/12",
  "192.168.0.0/16",
  "fc00::/7",
  "fe80::/10",
  "::1/128",
]) {
  const [address = "", prefix] = range.split("/");
  privateRanges.addSubnet(address, Number(prefix), isIP(address) === 4 ? "ipv4" : "ipv6");
}

export function addStockRecord(
  { state }: Call,
  domain: Domain,
  type: string,
  name: string,
  content: string,
): DnsRecord {
  return add(state.records, { domain_id: domain.id, type, name, content, ttl: DEFAULT_TTL, stock: true });
}

export function addStockRecords(call: Call, domain: Domain): void {
  const zone = domain.domain_name;
  addStockRecord(call, domain, "SOA", "@", `ns1.${zone} hostmaster.${zone} 1 3600 900 1209600 300`);
  for (const host of ["ns1", "ns2"]) addStockRecord(call, domain, "NS", "@", `${host}.${zone}`);
  for (const host of ["@", "www", "mail", "ns1", "ns2"]) addStockRecord(call, domain, "A", host, PANEL_IP);
  addStockRecord(call, domain, "MX", "@", `mail.${zone}`).priority = 10;
  addStockRecord(call, domain, "TXT", "@", "v=spf1 a mx ~all");
}

function check(call: Call, wanted: Omit<DnsRecord, "id">, self?: DnsRecord): void {
  const { domain_id, type, name, content } = wanted;
  if (!/^(@|(\*|[\w-]+)(\.[\w-]+)*)$/.test(name)) badRequest(call, "the name must be relative, or @");
  if (type === "A" || type === "AAAA") {
    if (isIP(content) !== (type === "A" ? 4 : 6)) badRequest(call, `invalid address for an ${type} record`);
    if (privateRanges.check(content, type === "A" ? "ipv4" : "ipv6"))
      badRequest(call, "private addresses are not allowed");
  }
  const isTwin = (other: DnsRecord): boolean =>
    other !== self &&
    other.domain_id === domain_id &&
    other.type === type &&
    sameText(other.name, name) &&
    other.content === content;
  if (call.dialect.duplicateRecord === "refused" && where(call.state.records, isTwin).length > 0) {
    conflict(call, "record already exists");
  }
}

function show(call: Call, record: DnsRecord): DnsRecord {
  const { type, priority = 0 } = record;
  let { name, content } = record;
  if (call.dialect.dnsReadBack === "canonical") {
    name = `${name === "@" ? "" : `${name.toLowerCase()}.`}${domainOf(call, record.domain_id).domain_name}.`;
    if (["CNAME", "MX", "NS", "SRV"].includes(type)) content = `${withoutFinalDot(content.toLowerCase())}.`;
    if (type === "TXT") content = `"${content}"`;
  }
  if (type !== "SRV" || call.dialect.srvPriority === "apart") return { ...record, name, content };
  return { ...record, name, content: `${priority} ${content}`, priority: undefined };
}

export const dnsRoutes = scoped("dns", {
  "GET /v1/dns/zones/{id}/records": (call) => domainList(call, call.state.records, (record) => show(call, record)),
  "POST /v1/dns/zones/{id}/records": (call) => {
    const domain_id = domainOf(call).id;
    const wanted = {
      domain_id,
      ttl: omittedNumber(call, DEFAULT_TTL),
      ...bind(call, ["type", "name", "content"], NUMBERS),
    };
    checkChoice(call, "type", wanted.type, ["A", "AAAA", "CNAME", "MX", "TXT", "SRV", "CAA"]);
    check(call, wanted);
    return created(call, show(call, add(call.state.records, wanted)));
  },
  "PATCH /v1/dns/records/{id}": (call) => {
    const record = find(call, call.state.records, "Record");
    const sent = bind(call, ["name", "content"], NUMBERS);
    check(call, { ...record, ...sent }, record);
    return one(
      call,
      show(call, patch(call, record, sent, { ttl: omittedNumber(call, DEFAULT_TTL), priority: undefined })),
    );
  },
  "DELETE /v1/dns/records/{id}": deleter((state) => state.records, "Record"),
});
