import { isIPv6 } from "node:net";
import { expandIp } from "../core/addresses";
import { where } from "../core/records";
import { refuse } from "../core/refusal";
import { isHostName, withoutFinalDot } from "../core/text";
import type { HostdimeDialect } from "./dialects";
import type { HostdimeState, Machine } from "./state";

export interface Call {
  dialect: HostdimeDialect;
  state: HostdimeState;
  params: Record<string, string>;
  /** Does the work now, or after the time that asynchronous work takes. */
  apply(when: "atOnce" | "later", work: () => void): void;
}

/** Gives the reply's `response`. A write gives nothing, and the dialect decides. */
type Method = (call: Call) => unknown;
type Kind = Machine["kind"];

const ONE_PIXEL_PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==";

function required({ params }: Call, name: string): string {
  return params[name] ?? refuse(`Missing parameter ${name}`);
}

function onMachine(kind: Kind, method: (call: Call, machine: Machine) => unknown): Method {
  return (call) => {
    const machine = call.state.machines.get(required(call, "cuid"));
    if (machine?.kind === kind) return method(call, machine);
    return call.dialect.unknownCuid === "error" ? refuse("The request could not be completed") : [];
  };
}

function collection<Row>({ dialect }: Call, rows: Row[], keyOf: (row: Row, index: number) => string | number): unknown {
  if (rows.length === 0) return { array: [], object: {}, null: null }[dialect.emptyCollection];
  return dialect.collections === "arrays"
    ? rows
    : Object.fromEntries(rows.map((row, index) => [keyOf(row, index), row]));
}

function scalar({ dialect }: Call, value: number, unit = ""): number | string {
  return { numbers: value, strings: String(value), withUnits: `${value} ${unit}`.trim() }[dialect.scalars];
}

function defaultPtr(ip: string): string {
  return `${ip.replace(/[.:]+/g, "-")}.static.hostdime.com`;
}

function spelledIp({ dialect }: Call, ip: string): string {
  return dialect.ipv6 === "expanded" ? expandIp(ip) : ip;
}

function addressesOf({ dialect }: Call, machine: Machine): Machine["addresses"] {
  return machine.addresses.filter(({ ip }) => dialect.ipv6 !== "absent" || !isIPv6(ip));
}

function listPtrs(call: Call, machine: Machine): unknown {
  const { unsetPtr, ptrReadBack } = call.dialect;
  if (!["active", "suspended", "clientsuspend"].includes(machine.status)) refuse("The service is not active");
  const rows = addressesOf(call, machine)
    .filter(({ ptr }) => ptr || unsetPtr !== "noRow")
    .map(({ ip, ptr }) => ({
      ip: spelledIp(call, ip),
      ptr: ptr
        ? { asSent: ptr, dotted: `${withoutFinalDot(ptr)}.`, upperCase: ptr.toUpperCase() }[ptrReadBack]
        : { blank: "", null: null, defaultName: defaultPtr(ip), noRow: null }[unsetPtr],
    }));
  return collection(call, rows, ({ ip }) => ip);
}

/** It takes no `cuid`, so it reaches an address of any machine of that kind. */
function updatePtr(kind: Kind): Method {
  return (call) => {
    const { dialect, state } = call;
    const [ip, ptr] = [required(call, "ip"), required(call, "ptr")];
    const addresses = where(state.machines, (machine) => machine.kind === kind).flatMap((machine) =>
      addressesOf(call, machine),
    );
    const address = addresses.find((other) => spelledIp(call, other.ip) === ip) ?? refuse("The address is not yours");
    if (ptr === "" ? dialect.blankPtr === "refused" : !isHostName(ptr)) refuse("The PTR is not a valid host name");
    const resolves = state.forwardRecords.get(withoutFinalDot(ptr.toLowerCase())) === address.ip;
    if (ptr && !resolves && dialect.ptrWithoutForwardRecord === "refused") refuse(`${ptr} does not resolve to ${ip}`);
    const stored = ptr || (dialect.blankPtr === "clears" ? null : defaultPtr(address.ip));
    call.apply(dialect.ptrTakesEffect, () => (address.ptr = stored));
  };
}

function checkChange({ dialect }: Call, isAlreadySo: boolean): void {
  if (isAlreadySo && dialect.redundantAction === "refused") refuse("The service is already in that state");
}

function suspension(kind: Kind, suspend: boolean): Method {
  return onMachine(kind, (call, machine) => {
    checkChange(call, (machine.status !== "active") === suspend);
    const { suspendTakesEffect, statusAfterSuspend } = call.dialect;
    call.apply(suspendTakesEffect, () => (machine.status = suspend ? statusAfterSuspend : "active"));
  });
}

function power(kind: Kind, to: "on" | "off" | "cycle"): Method {
  return onMachine(kind, (call, machine) => {
    if (to === "cycle") machine.restarts += 1;
    else checkChange(call, machine.poweredOn === (to === "on"));
    machine.poweredOn = to !== "off";
  });
}

function graph(kind: Kind, parameters: string[]): Method {
  return onMachine(kind, (call) => {
    for (const name of parameters) required(call, name);
    return { data: ONE_PIXEL_PNG };
  });
}

function details(call: Call, { cuid, status, addresses }: Machine): object {
  const nameServers = [1, 2].map((number) => ({ dns: `ns${number}.example.com`, ip: `198.51.100.${number}` }));
  const access = { ip_main: addresses[0]?.ip, ssh_port: scalar(call, 22), control_panel: "None" };
  return { cuid, status, ...access, dns: collection(call, nameServers, ({ ip }) => ip) };
}

export const methods: Record<string, Method> = {
  "utility.echo": ({ params }) => params,
  "server.list": (call) => {
    const rows = where(call.state.machines, ({ kind }) => kind === "server").map(({ cuid, name }) => ({ cuid, name }));
    return collection(call, rows, ({ cuid }) => cuid);
  },
  "server.get": onMachine("server", (call, machine) => ({
    ...details(call, machine),
    type: "1U",
    label: machine.name,
    cpu: "Xeon E3-1230",
    memory: scalar(call, 32, "GB"),
    ip_ipmi: "10.0.0.37",
    ipmi_password: "sandboxIpmiPassword",
    hard_drives: collection(call, [{ size: scalar(call, 480, "GB"), type: "SSD" }], (_, index) => index + 1),
  })),
  "vps.get": onMachine("vps", (call, machine) => ({
    ...details(call, machine),
    os: "AlmaLinux 9",
    memory: scalar(call, 2048, "MB"),
    disk_usage: scalar(call, 4200, "MB"),
    disk_quota: scalar(call, 51_200, "MB"),
  })),
  "server.rdns.list": onMachine("server", listPtrs),
  "vps.rdns.list": onMachine("vps", listPtrs),
  "server.rdns.update": updatePtr("server"),
  "vps.rdns.update": updatePtr("vps"),
  "server.suspend": suspension("server", true),
  "server.unsuspend": suspension("server", false),
  "vps.suspend": suspension("vps", true),
  "vps.unsuspend": suspension("vps", false),
  "server.power.on": power("server", "on"),
  "server.power.off": power("server", "off"),
  "server.power.cycle": power("server", "cycle"),
  "vps.start": power("vps", "on"),
  "vps.stop": power("vps", "off"),
  "vps.stopf": power("vps", "off"),
  "vps.restart": power("vps", "cycle"),
  "server.bandwidth": graph("server", ["graph_type", "time_period"]),
  "vps.graphs": graph("vps", ["type", "date_range"]),
};
