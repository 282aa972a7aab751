// Starting, stopping and resizing a VM.
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import type { Watcher } from "../../../provider/declaration";
import { HostkitError, refuse } from "../../../provider/errors";
import { findPlanIn, type Plan } from "../catalog";
import { retryWhileBusy } from "../shared";
import type { PowerState, VmInfo } from "./reading";

export type WatchedVm = VmInfo & { id: string };

function healthy(vm: WatchedVm): true {
  if (!vm.failed) return true;
  throw new HostkitError(
    "refused",
    `LunaNode reports the VM ${vm.id} in the state ${vm.status}.\nLook at it in the panel, or remove the resource to delete it.`,
  );
}

export function untilSteady<Vm extends WatchedVm>(run: Watcher<Vm>): Promise<Vm> {
  return run.until("the VM to be ready", (vm) => healthy(vm) && vm.state !== undefined);
}

function nextStep(from: PowerState | undefined, to: PowerState): [action: string, result: PowerState] {
  if (from === "shelved") return ["vm/unshelve", "running"];
  return [{ running: "vm/start", stopped: "vm/stop", shelved: "vm/shelve" }[to], to];
}

export async function setPower(api: LunanodeClient, run: Watcher<WatchedVm>, target: PowerState): Promise<void> {
  for (let vm = await untilSteady(run); vm.state !== target;) {
    const [action, result] = nextStep(vm.state, target);
    // Starting a running VM may be an error, and the old status can show for a while after an action.
    await retryWhileBusy(
      run,
      "the VM",
      async () => (await run.reread()).state === result || api.send(action, { vm_id: vm.id }),
    );
    vm = await run.until(`the VM to be ${result}`, (now) => healthy(now) && now.state === result);
  }
}

/** Refuses impossible resizes up front, because LunaNode accepts them, changes nothing, and only sends an e-mail. */
export async function planForResize(
  api: LunanodeClient,
  vm: WatchedVm & { region: string },
  wanted: string,
): Promise<Plan> {
  const plan = await findPlanIn(api, vm.region, wanted);
  if (vm.fromIso)
    refuse("LunaNode cannot resize a VM that was installed from an ISO.\nKeep its plan, or make a new VM.");
  if (plan.storageGb < (vm.storageGb ?? 0)) {
    refuse(
      `LunaNode cannot resize to ${plan.name}: its ${plan.storageGb} GB disk is smaller than the VM's ${vm.storageGb} GB.\n` +
        "Choose a plan with as much disk or more, or make a new VM.",
    );
  }
  return plan;
}

export async function resize(api: LunanodeClient, run: Watcher<WatchedVm>, vm: WatchedVm, plan: Plan): Promise<void> {
  if (vm.state === "shelved") await setPower(api, run, "running");
  await retryWhileBusy(run, "the VM", () => api.send("vm/resize", { vm_id: vm.id, plan_id: plan.id }));
  await run.until(
    `the resize to ${plan.name}`,
    (now) => healthy(now) && now.planId === plan.id && now.state !== undefined,
    {
      advice: "LunaNode reports a failed resize only by e-mail: look there. If it is just slow, run `pulumi up` again.",
    },
  );
}
