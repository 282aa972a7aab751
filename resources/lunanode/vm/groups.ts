import type { LunanodeClient } from "../../../provider/clients/lunanode";
import type { Waiter } from "../../../provider/declaration";
import { retryWhileBusy } from "../shared";

/** Joining comes first, so that the VM is never without its rules. */
export async function setGroups(
  api: LunanodeClient,
  run: Waiter,
  vm_id: string,
  present: string[],
  wanted: string[],
): Promise<void> {
  for (const group_id of wanted.filter((id) => !present.includes(id))) {
    await retryWhileBusy(run, "the VM", () => api.send("vm/securitygroup-add", { vm_id, group_id }));
  }
  for (const group_id of present.filter((id) => !wanted.includes(id))) {
    await retryWhileBusy(run, "the VM", () => api.send("vm/securitygroup-remove", { vm_id, group_id }));
  }
}
