import { removeWhere, where } from "../core/records";
import { randomText } from "../core/text";
import { type Actions, type Call, later, refuse } from "./call";
import { addImage, usableImage } from "./images";
import { collection } from "./replies";
import type { VmStatus } from "./state";
import { createVm, findPlan } from "./vm-create";
import { beginTask, requireIdle, vmOf } from "./vm-tasks";
import { vmInfo, vmRow } from "./vm-views";

function transition(action: string, from: VmStatus[], task: string, to: VmStatus): (call: Call) => void {
  return (call) => {
    const vm = vmOf(call);
    if ((action === "start" || action === "stop") && !vm.task && vm.status === to) {
      if (call.cloud.dialect.redundantPower === "accepted") return;
      refuse(`ERROR (CommandError): Unable to ${action} the specified server(s).`);
    }
    requireIdle(vm, action, from);
    beginTask(call.cloud, vm, task, () => (vm.status = to));
  };
}

function resize(call: Call): void {
  const { cloud } = call;
  const vm = vmOf(call);
  const plan = findPlan(call, cloud.dialect.resizeTakesPlanName) ?? refuse("invalid plan");
  requireIdle(vm, "resize", ["active", "shutoff"]);
  // The vendor says yes to these, does nothing, and sends an e-mail.
  if (plan.regions && !plan.regions.includes(vm.region)) return;
  if (vm.fromIso || plan.storageGb < (cloud.catalog.plans.get(vm.planId)?.storageGb ?? 0)) return;
  if (cloud.resizeFailures > 0) {
    cloud.resizeFailures -= 1;
    return;
  }
  if (cloud.dialect.planChanges === "atOnce") vm.planId = plan.id;
  beginTask(cloud, vm, "resize_migrating", () => (vm.planId = plan.id));
}

function deleteVm(call: Call): void {
  const { cloud, state } = call;
  const vm = vmOf(call);
  if (vm.task === "deleting") return;
  vm.task = "deleting";
  if (cloud.dialect.vmDeleteReleasesIp) removeWhere(state.floatingIps, ({ vmId }) => vmId === vm.id);
  for (const address of where(state.floatingIps, ({ vmId }) => vmId === vm.id)) address.vmId = undefined;
  state.ipv6Reverse.delete(vm.id);
  if (cloud.dialect.deletedLingers) later(cloud, () => state.vms.delete(vm.id));
  else state.vms.delete(vm.id);
  // Its volumes outlive it, and stay in use for a while.
  later(cloud, () => {
    for (const volume of where(state.volumes, ({ vmId }) => vmId === vm.id)) {
      Object.assign(volume, { status: "available", vmId: undefined });
    }
  });
}

export const vmActions: Actions = {
  "vm/create": createVm,
  "vm/list": (call) => {
    const rows = where(call.state.vms).map((vm) => vmRow(call, vm));
    return collection(call.cloud, "vms", rows, "arrays", "vm_id");
  },
  "vm/info": (call) => ({ info: vmInfo(call, vmOf(call)), extra: vmRow(call, vmOf(call)) }),
  "vm/delete": deleteVm,
  "vm/resize": resize,
  "vm/start": transition("start", ["shutoff"], "powering-on", "active"),
  "vm/stop": transition("stop", ["active", "rescue", "error"], "powering-off", "shutoff"),
  "vm/reboot": transition("reboot", ["active", "rescue"], "reboot_started", "active"),
  "vm/rescue": transition("rescue", ["active", "shutoff"], "rescuing", "rescue"),
  "vm/shelve": transition("shelve", ["active", "shutoff"], "shelving", "shelved_offloaded"),
  "vm/unshelve": transition("unshelve", ["shelved_offloaded"], "unshelving", "active"),
  "vm/diskswap": (call) => {
    const vm = vmOf(call);
    if (vm.status !== "shutoff" || vm.task) refuse("the VM must be stopped before disk swap can proceed");
    beginTask(call.cloud, vm, "rebuilding", () => (vm.fromIso = false));
  },
  "vm/rename": (call) => {
    vmOf(call).hostname = call.params.required("hostname");
  },
  "vm/reimage": (call) => {
    const vm = vmOf(call);
    const image = usableImage(call, vm.region, call.params.required("image_id"));
    requireIdle(vm, "rebuild", ["active", "shutoff", "error"]);
    Object.assign(vm, { imageId: image.id, imageName: image.name, fromIso: image.format === "iso" });
    vm.reimages += 1;
    vm.password &&= randomText(16);
    beginTask(call.cloud, vm, "rebuilding", () => (vm.status = "active"));
  },
  "vm/snapshot": (call) => {
    const vm = vmOf(call);
    const name = call.params.required("name");
    requireIdle(vm, "createImage", ["active", "shutoff"]);
    return addImage(call, { name, region: vm.region, format: "qcow2", virtio: true, source: vm.id });
  },
  "vm/vnc": (call) => ({ vnc_url: `https://vnc.lunanode.invalid/${vmOf(call).id}?token=${randomText(32)}` }),
  "vm/set-fairshare": (call) => {
    const chosen = (name: string): boolean => call.params.oneOf(name, ["yes", "no"]) === "yes";
    vmOf(call).fairshare = { chargeForCpu: chosen("charge_for_cpu"), noLend: chosen("fairshare_nolend") };
  },
  "vm/usage": (call) => {
    vmOf(call);
    call.params.oneOf("key", ["bandwidth", "cpu", "io"]);
    return { usage: [[Math.floor(call.cloud.world.clock.now() / 1000), 0]] };
  },
  "vm/iplist": (call) => ({ ips: vmInfo(call, vmOf(call)).addresses }),
};
