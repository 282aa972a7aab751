import { type Call, type Cloud, later, lookUp, refuse } from "./call";
import type { Vm, VmStatus } from "./state";

export function vmOf({ state, params }: Call): Vm {
  return lookUp(state.vms, params.required("vm_id"), "vm");
}

/** Refuses `action` while the VM is busy, or in none of the `allowed` states. */
export function requireIdle(vm: Vm, action: string, allowed: VmStatus[]): void {
  const conflict = (why: string): never =>
    refuse(`ERROR (Conflict): Cannot '${action}' instance ${vm.id} while it is in ${why} `);
  if (vm.task) conflict(`task_state ${vm.task}`);
  if (!allowed.includes(vm.status)) conflict(`vm_state ${vm.status === "shutoff" ? "stopped" : vm.status}`);
}

export function beginTask(cloud: Cloud, vm: Vm, task: string, finish: () => void): void {
  vm.task = task;
  vm.taskHidden = cloud.dialect.staleStatus;
  later(cloud, () => (vm.taskHidden = false), 0.5);
  later(cloud, () => {
    if (vm.task === task) vm.task = undefined;
    finish();
  });
}
