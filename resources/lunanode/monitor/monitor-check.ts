import { z } from "zod";
import { type LunanodeClient, lunanodeApi } from "../../../provider/clients/lunanode";
import { flag, isRecord, number, text, textOrEmpty } from "../../../provider/clients/replies";
import {
  autoName,
  defineObject,
  inPlace,
  line,
  maybeEscaped,
  reference,
  replaces,
  setOf,
  sortedSet,
  textOrNumber,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { unescapeHtml } from "../../../provider/text/html";
import { suggest } from "../../../provider/text/suggest";
import { idUnder, listUnder } from "../shared";
import { convergeAlerts, dropAlerts, listAlerts, requireContacts } from "./alerts";

type Parameters = Record<string, string>;

/** PHP writes an empty object as `[]`. */
function objectOf<Item extends z.ZodType>(item: Item): z.ZodType<Record<string, z.output<Item>>> {
  return z.preprocess(
    (value) => (isRecord(value) || (Array.isArray(value) && value.length > 0) ? value : {}),
    z.record(z.string(), item),
  );
}

/** Parses JSON text that LunaNode may have HTML-escaped. A literal quote shows that it has not. */
function parsedJson(data: unknown): unknown {
  if (typeof data !== "string") return data;
  try {
    return JSON.parse(data.includes('"') ? data : unescapeHtml(data));
  } catch {
    return [data];
  }
}

const storedChecks = listUnder(
  "checks",
  z
    .object({
      id: text,
      name: text,
      type: text,
      check_interval: number,
      delay: number,
      data: z.preprocess(parsedJson, objectOf(z.union([textOrEmpty, z.literal(true).transform(() => "1")]))),
    })
    .transform(({ id, name, type, check_interval, delay, data }) => ({
      id,
      ...maybeEscaped({ name }),
      type: type.toLowerCase(),
      intervalSeconds: check_interval,
      delay,
      parameters: Object.fromEntries(Object.entries(data).filter(([, value]) => value !== "")),
    })),
);

const checkTypes = z.object({ types: objectOf(z.object({ params: objectOf(z.object({ required: flag })) })) });

async function requireParameters(api: LunanodeClient, type: string, parameters: Parameters): Promise<void> {
  const { types } = await api.remember("check types", () => api.send("monitor/check-types", {}, checkTypes));
  const { params } =
    types[type] ?? refuse(`LunaNode has no check type "${type}". ${suggest(type, Object.keys(types))}`);
  const accepted = Object.keys(params ?? {});
  const problems = [
    ...Object.keys(parameters)
      .filter((name) => !accepted.includes(name))
      .map((name) => `A check of type ${type} has no parameter "${name}". ${suggest(name, accepted)}`),
    ...accepted
      .filter((name) => params[name]?.required && !(name in parameters))
      .map((name) => `A check of type ${type} needs parameters.${name}.`),
  ];
  if (problems.length > 0) refuse(problems.join("\n"));
}

const monitorCheck = defineObject({
  type: "lunanode:MonitorCheck",
  api: lunanodeApi,
  evidence: "vendor docs",
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(replaces(line(64))),
    /** One of LunaNode's check types, such as `icmp`. */
    type: replaces(line(40).toLowerCase()),
    /** What the type asks for, under LunaNode's names, such as `{ target: vm.ipv4 }`. Others keep their defaults. */
    parameters: replaces(
      z.record(
        z.string().refine((name) => !["name", "type"].includes(name), "cannot be sent: the check's own has that name"),
        textOrNumber.pipe(line(2000)),
      ),
    ),
    /** Seconds between two probes. By default, 60. */
    intervalSeconds: replaces(z.int().positive().default(60)),
    /** LunaNode's `delay` before a change of status counts. By default, 1. */
    delay: replaces(z.int().nonnegative().default(1)),
    /** The contacts to tell when it fails or recovers, and no others. If omitted, its alerts are left as they are. */
    contactIds: inPlace(setOf(reference).optional(), { refersTo: "lunanode:MonitorContact" }),
  },
  identity: ["name"],

  list: (api) => api.send("monitor/check-list", {}, storedChecks),

  async supplement(api, { id, parameters }, { wanted }) {
    // LunaNode may fill in the parameters that were left out.
    const declared = Object.entries(parameters).filter(([name]) => name in (wanted.parameters ?? parameters));
    // `get` and `discover` declare nothing, and want everything.
    const alerts = wanted.contactIds || !wanted.type ? await listAlerts(api, id, wanted.contactIds) : undefined;
    return {
      contactIds: alerts && sortedSet(alerts.flatMap(({ contactId }) => contactId ?? [])),
      aka: { parameters: [Object.fromEntries(declared)] },
    };
  },

  async precheck(api, live, { type, parameters, contactIds = [] }, { changed }) {
    if (!live && type && parameters) await requireParameters(api, type, parameters);
    if (!live || changed("contactIds")) await requireContacts(api, contactIds);
  },

  async create(api, { name, type, parameters, intervalSeconds, delay }) {
    const params = { ...parameters, name, type, check_interval: intervalSeconds, delay };
    return api.send("monitor/check-add", params, idUnder("check_id"));
  },

  async converge(api, { id }, { contactIds = [] }, { changed }) {
    if (changed("contactIds")) await convergeAlerts(api, id, contactIds);
  },

  async delete(api, { id }) {
    await dropAlerts(api, id);
    await api.send("monitor/check-remove", { check_id: id });
  },
});

/**
 * An uptime check. A `DnsRecord` can follow it through `monitorId`. Any change but that of `contactIds` replaces it.
 *
 * @example
 * ```ts
 * const ops = new lunanode.MonitorContact("ops", { type: "email", address: "ops@example.net" });
 * new lunanode.MonitorCheck("ping", { type: "icmp", parameters: { target: "203.0.113.7" }, contactIds: [ops.id] });
 * ```
 *
 * @importId `<id>`: the check's id or name.
 */
export class MonitorCheck extends resourceClass(monitorCheck) {}
export type MonitorCheckArgs = ArgsOf<typeof monitorCheck>;
