import { where } from "../core/records";
import type { Call, Cloud } from "./call";
import type { LunanodeState, Vm } from "./state";

const TASK_STATUS: Record<string, string> = {
  reboot_started: "reboot",
  rebuilding: "rebuild",
  resize_migrating: "resize",
};
const WORDS_ON_RECORD: Record<string, string> = { build: "BUILD", active: "Online", shutoff: "Offline" };

function statusOf({ dialect }: Cloud, vm: Vm): { raw: string; word: string } {
  const task = vm.taskHidden ? "" : (vm.task ?? "");
  const raw = TASK_STATUS[task] ?? vm.status;
  if (task === "powering-off") return { raw, word: "Powering off" };
  const passing = task !== "" && task !== "spawning" && !task.endsWith("_volume");
  const onRecord = passing ? undefined : WORDS_ON_RECORD[raw];
  if (onRecord) return { raw, word: onRecord };
  const word = passing ? (TASK_STATUS[task] ?? task) : raw;
  if (dialect.otherStatusWords === "unfamiliar" && passing) return { raw, word: "Please wait" };
  return { raw, word: dialect.otherStatusWords === "lower" ? word : word.toUpperCase() };
}

export function defaultReverse(cloud: Cloud, ip: string): string {
  return `${ip.split(".").reverse().join(".")}.${cloud.dialect.defaultReverseDomain}`;
}

/** How volumes and floating IPs name the VM that they are attached to. */
export function vmReference(cloud: Cloud, vm: Vm | undefined): string | number | undefined {
  return vm && { uuid: vm.id, number: vm.number, name: vm.hostname }[cloud.dialect.attachedVmShownAs];
}

function publicIps(state: LunanodeState, vm: Vm): { ip: string; reverse?: string }[] {
  return vm.addressHidden ? [] : where(state.floatingIps, ({ vmId }) => vmId === vm.id);
}

export function vmRow({ cloud, state }: Call, vm: Vm): Record<string, unknown> {
  const plan = cloud.catalog.plans.get(vm.planId);
  return {
    vm_id: vm.id,
    name: vm.hostname,
    hostname: vm.hostname,
    plan_id: Number(vm.planId),
    primaryip: publicIps(state, vm)[0]?.ip,
    privateip: vm.privateIps[0],
    ram: plan?.ramMb,
    vcpu: plan?.vcpu,
    storage: plan?.storageGb,
    bandwidth: plan?.bandwidthGb,
    region: vm.region,
    // A stored flag: it says nothing about power.
    os_status: "active",
  };
}

export function vmInfo({ cloud, state }: Call, vm: Vm): Record<string, unknown> {
  const { raw, word } = statusOf(cloud, vm);
  const color = { Online: "green", Offline: "red" }[word] ?? "blue";
  const ips = publicIps(state, vm);
  const groups = vm.groupIds.flatMap((id) => state.groups.get(id)?.[cloud.dialect.vmGroupsShownAs] ?? []);
  const user = /^(ubuntu|debian)/i.exec(vm.imageName ?? "")?.[0].toLowerCase();
  const volumes = where(state.volumes, ({ vmId, status }) => vmId === vm.id && status !== "attaching");
  return {
    status_raw: raw,
    status_nohtml: word,
    status: `<font color="${color}"><b>${word}</b></font>`,
    status_color: color,
    task_state: vm.taskHidden ? undefined : vm.task,
    hostname: vm.hostname,
    host_id: "sandbox",
    ip: ips[0]?.ip,
    privateip: vm.privateIps[0],
    ipv6: [vm.ipv6],
    additionalip: ips.slice(1).map(({ ip }) => ip),
    additionalprivateip: vm.privateIps.slice(1),
    addresses: [
      { addr: vm.ipv6, version: 6, external: "1", reverse: state.ipv6Reverse.get(vm.id) },
      ...vm.privateIps.map((addr) => ({ addr, version: 4, external: "" })),
      ...ips.map(({ ip, reverse }) => ({
        addr: ip,
        version: 4,
        external: "1",
        reverse: reverse ? `${reverse}.` : defaultReverse(cloud, ip),
      })),
    ],
    image: vm.imageName,
    os: vm.imageName,
    security_groups: groups,
    securitygroups: groups,
    ...(cloud.dialect.vmGroupIds === "listed" && { security_group_ids: vm.groupIds.map(Number) }),
    volumes: volumes.map(({ id, name }) => ({ id: Number(id), name })),
    bandwidthUsedGB: "0.00",
    ...(vm.password && { login_details: `${user ? `username: ${user}; ` : ""}password: ${vm.password}` }),
    ...(vm.fromIso && { diskswap: "yes" }),
  };
}
