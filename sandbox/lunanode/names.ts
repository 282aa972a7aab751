import { isIP } from "node:net";
import { expandIp } from "../core/addresses";
import { insert, where } from "../core/records";
import { isHostName, withoutFinalDot } from "../core/text";
import { type Actions, type Call, lookUp, perhapsId, refuse } from "./call";
import { collection } from "./replies";
import type { DynName } from "./state";

function dynNameOf({ state, params }: Call): DynName {
  return lookUp(state.dynNames, params.required("dyn_id"), "dyn");
}

function parseDynName({ state, params }: Call, current?: DynName): Omit<DynName, "id"> {
  const [name, ip] = [params.required("name").toLowerCase(), params.required("ip")];
  if (!/^[a-z0-9-]{1,63}$/.test(name)) refuse("invalid name");
  if (!isIP(ip)) refuse("invalid ip");
  if (where(state.dynNames, (dyn) => dyn !== current && dyn.name === name).length > 0)
    refuse("the name already exists");
  return { name, ip };
}

/** Dynamic names and reverse DNS. */
export const nameActions: Actions = {
  "dns/dyn-list": ({ cloud, state }) => {
    const rows = where(state.dynNames).map(({ id, name, ip }) => ({ id: Number(id), name, ip }));
    return collection(cloud, "dyns", rows, "objects");
  },
  "dns/dyn-add": (call) => {
    const { id } = insert(call.state.dynNames, { ...parseDynName(call), id: call.cloud.nextId() });
    return perhapsId(call.cloud, "dyn_id", id);
  },
  "dns/dyn-update": (call) => {
    const dynName = dynNameOf(call);
    Object.assign(dynName, parseDynName(call, dynName));
  },
  "dns/dyn-remove": (call) => {
    call.state.dynNames.delete(dynNameOf(call).id);
  },
  // It goes by VM, so an unattached address is not in it. floating/list has those.
  "dns/list": ({ cloud, state }) => {
    const rows = where(state.vms).flatMap((vm) =>
      [
        ...where(state.floatingIps, ({ vmId }) => vmId === vm.id),
        { ip: vm.ipv6, reverse: state.ipv6Reverse.get(vm.id) },
      ].map(({ ip, reverse }) => ({ vm_id: vm.id, vm_name: vm.hostname, ip, hostname: reverse ?? "[not set]" })),
    );
    return collection(cloud, "dns", rows, "arrays", "ip");
  },
  "dns/set": ({ cloud, state, params }) => {
    if (cloud.dialect.setReverseDns === "retired") refuse("invalid action");
    const ip = params.required("ip");
    const reverse = withoutFinalDot(params.required("hostname")) || undefined;
    if (reverse && !isHostName(reverse)) refuse("invalid hostname");
    const [vm] = where(state.vms, ({ ipv6 }) => expandIp(ipv6) === expandIp(ip));
    if (!vm) lookUp(state.floatingIps, ip, "ip").reverse = reverse;
    else if (reverse) state.ipv6Reverse.set(vm.id, reverse);
    else state.ipv6Reverse.delete(vm.id);
  },
};
