import type { Output } from "@pulumi/pulumi";
import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import {
  defineObject,
  ignoringCase,
  inPlace,
  line,
  oneOf,
  output,
  parsedBy,
  reference,
  replaces,
} from "../../../provider/declaration";
import { domainOrId } from "../../../provider/dns/names";
import { cnameIsInTheWay, resolveRecord, reviewRecord, withoutFinalDot } from "../../../provider/dns/records";
import { hasPriority } from "../../../provider/dns/values";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { dnsZones, listRecords } from "./reading";
import { saveRecord } from "./writing";

const BY_POSITION = ["latitude", "longitude"] as const;
const BY_REGION = ["region", "regionGroup", "country", "continent", "global"] as const;
const ROUTING = ["policy", "weight", "monitorId", ...BY_POSITION, ...BY_REGION] as const;

const WEIGHT_MAY_GO =
  "LunaNode does not tell this record's weight, and an update rewrites the whole record. " +
  "If it has a weight in the panel, declare that, or it is lost";

/** A record has one policy, so a change of one of these can clear the others. */
const routing = {
  changesWith: ["policy", "latitude", "longitude", "region", "regionGroup", "country", "continent", "global"],
};

const dnsRecord = defineObject({
  type: "lunanode:DnsRecord",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** The zone's name or id. */
    zone: replaces(reference.pipe(parsedBy(domainOrId))),
    /** `www`, `www.example.com` and `www.example.com.` are the same. `@` is the zone itself. */
    name: inPlace(z.string(), { normalize: withoutFinalDot }),
    /** `ALIAS` works like `CNAME`, and also for the zone itself. */
    type: inPlace(oneOf("A", "AAAA", "CNAME", "ALIAS", "MX", "NS", "TXT", "SPF", "SRV", "CAA")),
    /** An address, a host name or a text; for SRV, `weight port target`; for CAA, `0 issue "letsencrypt.org"`. It may be written as in a zone file. */
    value: inPlace(z.string()),
    /** In seconds. A new record takes the zone's. */
    ttl: inPlace(z.int().positive().max(2_147_483_647).optional()),
    /** For MX and SRV; lower comes first. A new record takes 10. */
    priority: inPlace(z.int().min(0).max(65_535).optional(), { changesWith: ["type", "value"] }),
    /** Its share of the answers among records of the same name. This is not the weight inside an SRV value. */
    weight: inPlace(z.int().min(0).optional(), { vendorDefault: 1 }),
    /** A monitor check. The record is not served while the check fails. */
    monitorId: inPlace(reference.optional(), { refersTo: "lunanode:MonitorCheck" }),
    /** How clients are matched to records. It follows from the options below; `none` turns routing off again. */
    policy: inPlace(oneOf("none", "latlong", "region").optional(), { ...routing, vendorDefault: "none" }),
    /** With `longitude`: serve this record to the clients nearest to this point. */
    latitude: inPlace(z.number().min(-90).max(90).optional(), routing),
    /** See `latitude`. */
    longitude: inPlace(z.number().min(-180).max(180).optional(), routing),
    /** Serve this record to clients in this region. */
    region: inPlace(line().optional(), { ...ignoringCase, ...routing }),
    /** Serve this record to clients in this group of regions. */
    regionGroup: inPlace(line().optional(), { ...ignoringCase, ...routing, vendorDefault: "auto" }),
    /** Serve this record to clients in this country. */
    country: inPlace(line().optional(), { ...ignoringCase, ...routing }),
    /** Serve this record to clients on this continent. */
    continent: inPlace(line().optional(), { ...ignoringCase, ...routing, vendorDefault: "auto" }),
    /** Under the `region` policy: also serve this record to clients that no record matches. */
    global: inPlace(z.boolean().optional(), { ...routing, vendorDefault: false }),
  },
  outputs: {
    /** The full name, without the final dot. */
    fqdn: output<string>({ changesWith: ["name"] }),
  },
  parent: { argument: "zone", is: dnsZones },
  identity: {
    by: ["name", "type", "value", "latitude", "longitude", "region", "regionGroup", "country", "continent"],
    lasting: ["name", "type"],
    idMayChange: true,
  },
  passing: { from: "lunanode:DnsRecord", blocks: cnameIsInTheWay },
  memo: {
    /** The record was adopted, so it may have a weight that LunaNode does not report. */
    adopted: z.boolean(),
  },

  describe({ state, args }) {
    const isAdopted = state?.adopted === true || state?.memo.adopted === true;
    return isAdopted && (args.weight ?? state.values.weight) === undefined ? { warning: WEIGHT_MAY_GO } : {};
  },

  review(args, review) {
    const { given, chosen, unknown, leaveUnknown, problem } = review;
    reviewRecord(args, review);
    if (!given("policy")) {
      const options = [...BY_POSITION, ...BY_REGION].filter(chosen);
      if (options.length > 0) args.policy = BY_POSITION.some(chosen) ? "latlong" : "region";
      if (options.length > 0 && options.every(unknown)) leaveUnknown("policy");
    }
    if (args.policy === undefined) return;
    const foreign = [...(args.policy === "latlong" ? [] : BY_POSITION), ...(args.policy === "region" ? [] : BY_REGION)];
    for (const name of foreign.filter(chosen)) problem(name, `does not go with the policy ${args.policy}`);
    for (const name of args.policy === "latlong" ? BY_POSITION : []) {
      if (!given(name)) problem(name, "is required by the policy latlong");
    }
  },

  list: listRecords,

  precheck: (_api, _live, wanted, { parent }) => resolveRecord(wanted, parent.name),

  async create(api, wanted, run) {
    const [id, saved] = await saveRecord(api, run.parent, wanted);
    if (saved) run.assume(saved);
    return id;
  },

  async converge(api, live, wanted, run) {
    const unknownWeight = run.phase === "adopt" && (wanted.weight ?? live.weight) === undefined;
    if (unknownWeight) run.memo.adopted = true;
    if (!run.changed("name", "type", "value", "ttl", "priority", ...ROUTING)) return;
    if (unknownWeight) run.warn(WEIGHT_MAY_GO);
    // An update rewrites the whole record, so what the program omits is sent as it is now.
    const kept = Object.fromEntries(
      [...ROUTING, "ttl" as const].map((name) => [name, wanted[name] ?? live[name] ?? run.prior[name]]),
    );
    const priority = hasPriority(wanted.type) ? (wanted.priority ?? live.priority ?? undefined) : undefined;
    const [, saved] = await saveRecord(api, run.parent, { ...wanted, ...kept, priority }, live.id);
    if (saved) run.assume(saved);
  },

  delete: (api, { id }, { parent }) => api.send("dns2/record-remove", { zone_id: parent.id, record_id: id }),
});

/**
 * A DNS record in a LunaNode zone. Everything but the zone changes in one step, with no gap in service.
 *
 * @example
 * ```ts
 * const zone = new lunanode.DnsZone("main", { name: "example.com" });
 * new lunanode.DnsRecord("www", { zone: zone.name, name: "www", type: "A", value: "203.0.113.7" });
 * ```
 *
 * @importId `example.com/<id>`: the zone, then LunaNode's id for the record.
 */
export class DnsRecord extends resourceClass(dnsRecord) {
  /** The record's type. The typing leaves out `CAA`, so that programs written for 0.1.0, which lacked it, compile. */
  declare readonly type: Output<"A" | "AAAA" | "CNAME" | "ALIAS" | "MX" | "NS" | "TXT" | "SPF" | "SRV">;
}
export type DnsRecordArgs = ArgsOf<typeof dnsRecord>;
