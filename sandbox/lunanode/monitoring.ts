import { insert, own, where } from "../core/records";
import { type Actions, lookUp, perhapsId, refuse } from "./call";
import { collection } from "./replies";

interface CheckType {
  name: string;
  short_name: string;
  params: Record<string, { name: string; type: string | Record<string, string>; required: "1" | ""; default?: string }>;
}

const target = { name: "Target", type: "text", required: "1" } as const;
const forceIp = { name: "IP version", type: { 0: "Either", 4: "IPv4", 6: "IPv6" }, required: "" } as const;

// Only icmp is on record. The others give clients a second set of parameters to meet.
const CHECK_TYPES: Record<string, CheckType> = {
  icmp: {
    name: "ICMP ping",
    short_name: "Ping",
    params: {
      target,
      packetloss: { name: "Packet loss", type: "text", required: "", default: "100" },
      force_ip: forceIp,
    },
  },
  tcp: {
    name: "TCP connection",
    short_name: "TCP",
    params: { target, port: { name: "Port", type: "text", required: "1" }, force_ip: forceIp },
  },
  http: {
    name: "HTTP request",
    short_name: "HTTP",
    params: {
      url: { name: "URL", type: "text", required: "1" },
      substring: { name: "Expected text", type: "text", required: "" },
    },
  },
};

export const monitoringActions: Actions = {
  "monitor/check-types": () => ({ types: CHECK_TYPES }),
  "monitor/check-list": ({ cloud, state }) => {
    const rows = where(state.checks).map(({ id, name, type, intervalSeconds, delay, params }) => ({
      id: Number(id),
      name,
      type,
      status: "online",
      enabled: 1,
      check_interval: intervalSeconds,
      delay,
      data: JSON.stringify(params),
      data_summary: Object.values(params).join(", "),
      data_nice: params,
      type_details: CHECK_TYPES[type],
    }));
    return collection(cloud, "checks", rows, "objects");
  },
  "monitor/check-add": ({ cloud, state, params }) => {
    const [name, type] = [params.required("name"), params.required("type")];
    const accepted = (own(CHECK_TYPES, type) ?? refuse("invalid type")).params;
    for (const [parameter, { required }] of Object.entries(accepted)) if (required) params.required(parameter);
    const { id } = insert(state.checks, {
      name,
      type,
      intervalSeconds: params.integer("check_interval", 1),
      delay: params.integer("delay", 0),
      params: params.pick(Object.keys(accepted)),
      id: cloud.nextId(),
    });
    return perhapsId(cloud, "check_id", id);
  },
  "monitor/check-remove": ({ state, params }) => {
    state.checks.delete(lookUp(state.checks, params.required("check_id"), "check").id);
  },
  "monitor/contact-list": ({ cloud, state }) => {
    const rows = where(state.contacts).map(({ id, type, data }) => ({ id: Number(id), type, data }));
    return collection(cloud, "contacts", rows, "objects");
  },
  "monitor/contact-add": ({ cloud, state, params }) => {
    const type = params.oneOf("type", ["email", "http", "voice", cloud.dialect.smsContactType]);
    const data = params.required("rel");
    if (data.length > 512) refuse("invalid rel");
    const twins = where(state.contacts, (contact) => contact.type === type && contact.data === data);
    if (twins.length > 0 && cloud.dialect.duplicateContact === "refused") refuse("contact already exists");
    return perhapsId(cloud, "contact_id", insert(state.contacts, { id: cloud.nextId(), type, data }).id);
  },
  "monitor/contact-remove": ({ state, params }) => {
    state.contacts.delete(lookUp(state.contacts, params.required("contact_id"), "contact").id);
  },
  // The stored tables have no keys, so twins are taken, and an alert outlives its check and its contact.
  "monitor/alert-list": ({ cloud, state, params }) => {
    const check = lookUp(state.checks, params.required("check_id"), "check");
    const rows = where(state.alerts, ({ checkId }) => checkId === check.id).flatMap<Record<string, unknown>>(
      ({ id, contactId }) => {
        if (cloud.dialect.alertContact === "id") return { id: Number(id), contact_id: Number(contactId), type: "both" };
        const contact = state.contacts.get(contactId);
        return contact ? { id: Number(id), type: contact.type, data: contact.data } : [];
      },
    );
    return collection(cloud, cloud.dialect.unrecordedNames === "likely" ? "alerts" : "check_alerts", rows, "objects");
  },
  "monitor/alert-add": ({ cloud, state, params }) => {
    const checkId = lookUp(state.checks, params.required("check_id"), "check").id;
    const contactId = lookUp(state.contacts, params.required("contact_id"), "contact").id;
    return perhapsId(cloud, "alert_id", insert(state.alerts, { id: cloud.nextId(), checkId, contactId }).id);
  },
  "monitor/alert-remove": ({ state, params }) => {
    state.alerts.delete(lookUp(state.alerts, params.required("alert_id"), "alert").id);
  },
};
