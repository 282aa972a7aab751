import { isIPv4 } from "node:net";
import { insert, where } from "../core/records";
import {
  type Actions,
  type Call,
  type Cloud,
  lookUp,
  lookUpIn,
  perhapsId,
  refuse,
  regionFilter,
  regionOf,
} from "./call";
import { collection } from "./replies";
import type { FloatingIp, LunanodeState, Network } from "./state";
import { vmOf } from "./vm-tasks";
import { defaultReverse, vmReference } from "./vm-views";

export function allocateIp(cloud: Cloud, state: LunanodeState, region: string): FloatingIp {
  const address = { id: cloud.nextId(), ip: cloud.nextAddress(), region };
  state.floatingIps.set(address.ip, address);
  return address;
}

/** The unattached floating IP that the `ip` parameter names, if it is set. */
export function freeFloatingIp({ state, params }: Call, region: string): FloatingIp | undefined {
  const ip = params.optional("ip");
  if (ip === undefined) return undefined;
  const address = lookUpIn(region, state.floatingIps, ip, "ip");
  return state.vms.has(address.vmId ?? "") ? refuse("the floating IP is in use") : address;
}

function* freePrivateIps(state: LunanodeState, network: Network): Generator<string, undefined> {
  const taken = new Set(where(state.vms, (vm) => vm.networkId === network.id).flatMap((vm) => vm.privateIps));
  const [a, b, c] = network.subnet.split(".");
  for (let block = 0; block < (network.subnet.endsWith("/16") ? 256 : 1); block++) {
    for (let host = 2; host < 255; host++) {
      const ip = `${a}.${b}.${Number(c) + block}.${host}`;
      if (!taken.has(ip)) yield ip;
    }
  }
  return undefined;
}

export function freePrivateIp(state: LunanodeState, network: Network, wanted?: string): string {
  for (const ip of freePrivateIps(state, network)) if (ip === (wanted ?? ip)) return ip;
  return refuse(wanted === undefined ? "no more addresses are free on the network" : "invalid ip");
}

export const networkingActions: Actions = {
  "floating/list": ({ cloud, state }) => {
    const rows = where(state.floatingIps).map(({ id, ip, region, vmId, reverse }) => {
      const vm = state.vms.get(vmId ?? "");
      return {
        id: Number(id),
        ip,
        region,
        attached_type: vm ? "vm" : "unattached",
        attached_id: vmReference(cloud, vm),
        attached_name: vm?.hostname,
        ...(cloud.dialect.reverseNameIn === "reverse"
          ? { hostname: defaultReverse(cloud, ip), reverse }
          : { hostname: reverse ?? defaultReverse(cloud, ip) }),
      };
    });
    return collection(cloud, "ips", rows);
  },
  "floating/add": (call) => ({ ip: allocateIp(call.cloud, call.state, regionOf(call)).ip }),
  "floating/delete": (call) => {
    const ip = call.params.required("ip");
    freeFloatingIp(call, regionOf(call));
    call.state.floatingIps.delete(ip);
  },
  "vm/floatingip-add": (call) => {
    const { cloud, state, params } = call;
    const vm = vmOf(call);
    const privateIp = params.optional("private_ip");
    if (privateIp !== undefined && !vm.privateIps.includes(privateIp)) refuse("invalid private_ip");
    if (vm.status === "build") refuse(`ERROR (Conflict): Instance ${vm.id} is not ready`);
    // Each floating IP maps to an internal address of its own.
    if (where(state.floatingIps, ({ vmId }) => vmId === vm.id).length >= vm.privateIps.length) {
      refuse("a floating IP already exists on this VM");
    }
    (freeFloatingIp(call, vm.region) ?? allocateIp(cloud, state, vm.region)).vmId = vm.id;
  },
  "vm/floatingip-delete": (call) => {
    const { state, params } = call;
    const vm = vmOf(call);
    const [address] = where(
      state.floatingIps,
      ({ ip, vmId }) => vmId === vm.id && ip === (params.optional("ip") ?? ip),
    );
    if (!address) refuse("invalid ip");
    address.vmId = undefined;
    if (!params.flag("keep")) state.floatingIps.delete(address.ip);
  },
  "vm/ip-add": (call) => {
    const vm = vmOf(call);
    const network = lookUp(call.state.networks, vm.networkId, "network");
    vm.privateIps.push(freePrivateIp(call.state, network, call.params.optional("ip")));
  },
  "vm/ip-delete": (call) => {
    const { privateIps } = vmOf(call);
    const index = privateIps.indexOf(call.params.required("ip"));
    if (index < 1) refuse("invalid ip");
    privateIps.splice(index, 1);
  },
  "network/list": (call) => {
    const networks = where(call.state.networks, regionFilter(call));
    const rows = networks.map(({ id, name, subnet }) => ({ net_id: Number(id), name, subnet }));
    return collection(call.cloud, "networks", rows, "arrays", "net_id");
  },
  "network/create": (call) => {
    const { cloud, state, params } = call;
    const wanted = { region: regionOf(call), name: params.required("name"), dns: params.required("dns") };
    const base = `${params.required("subnet")}.0`;
    if (!isIPv4(base)) refuse("invalid subnet");
    if (!params.list("dns").every(isIPv4)) refuse("invalid dns");
    return perhapsId(
      cloud,
      "net_id",
      insert(state.networks, { id: cloud.nextId(), subnet: `${base}/24`, ...wanted }).id,
    );
  },
  "network/delete": (call) => {
    const { networks, vms } = call.state;
    const { id, stock } = lookUpIn(regionOf(call), networks, call.params.required("net_id"), "network");
    if (stock) refuse("the default network cannot be deleted");
    if (where(vms, (vm) => vm.networkId === id).length > 0) refuse("There are ports still in use on the network.");
    networks.delete(id);
  },
};
