// A VM's public address. Deleting a VM releases it, so one that is not the VM's own is detached first.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import type { Watcher } from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { listUnder, retryWhileBusy } from "../shared";
import type { VmMemo } from "./memo";
import type { WatchedVm } from "./power";

export interface FloatingAddress {
  ip: string;
  region: string;
  attached: boolean;
  /** The id and the name of what it is attached to. The id may not be in the form that VMs have. */
  holder: string[];
  reverseName: string;
}

const floating = listUnder(
  "ips",
  z.object({
    ip: text,
    region: text,
    attached_type: textOrEmpty,
    attached_id: textOrEmpty,
    attached_name: textOrEmpty,
    hostname: textOrEmpty,
    reverse: textOrEmpty,
  }),
);

export async function listFloatingIps(api: LunanodeClient): Promise<FloatingAddress[]> {
  return (await api.send("floating/list", {}, floating)).map((entry) => ({
    ip: entry.ip,
    region: entry.region.toLowerCase(),
    attached: !["", "unattached"].includes(entry.attached_type),
    holder: [entry.attached_id, entry.attached_name],
    reverseName: entry.reverse || entry.hostname,
  }));
}

async function floatingIp(api: LunanodeClient, ip: string | undefined): Promise<FloatingAddress | undefined> {
  return (await listFloatingIps(api)).find((entry) => entry.ip === ip);
}

export async function requireReservedIp(api: LunanodeClient, ip: string, region: string): Promise<FloatingAddress> {
  const entry = await floatingIp(api, ip);
  if (entry?.region !== region) refuse(`The account has no floating IP ${ip} in ${region}.\nReserve one there first.`);
  return entry;
}

export async function requireFreeIp(api: LunanodeClient, ip: string, region: string): Promise<void> {
  const entry = await requireReservedIp(api, ip, region);
  if (entry.attached)
    refuse(`The floating IP ${ip} is attached to ${entry.holder[1] || "something else"}.\nDetach it first.`);
}

/** The address can fail to attach when a VM is made. Asking for it again is LunaNode's own remedy. */
export async function awaitAddress<Vm extends WatchedVm>(
  api: LunanodeClient,
  run: Watcher<Vm>,
  ip: string | undefined,
): Promise<Vm> {
  const addressed = (vm: WatchedVm): boolean => vm.ipv4 !== "";
  try {
    return await run.until("the VM's address", addressed, { seconds: 30 });
  } catch (error) {
    if (!isKind(error, "timeout")) throw error;
  }
  const vm = await run.reread();
  if (!addressed(vm)) await api.send("vm/floatingip-add", { vm_id: vm.id, ip });
  return run.until("the VM's address", addressed);
}

function isOwn(ip: string, { ownIp, suppliedIp }: VmMemo): boolean {
  return ownIp === undefined ? suppliedIp === undefined : ip === ownIp;
}

async function detach(
  api: LunanodeClient,
  run: Watcher<WatchedVm>,
  id: string,
  ip: string,
  keep: boolean,
): Promise<void> {
  await retryWhileBusy(run, "the VM", () =>
    api.send("vm/floatingip-delete", { vm_id: id, ip, keep: keep ? "yes" : "no" }),
  );
  await run.waitFor(`${ip} to be detached`, async () => (await floatingIp(api, ip))?.attached !== true, {
    seconds: 120,
    obstacle: async () => `LunaNode lists it as attached to ${(await floatingIp(api, ip))?.holder[1] || "a VM"}.`,
    advice: "The VM was left as it is. Detach the address in the panel, and run the command again.",
  });
}

export async function swapAddress(
  api: LunanodeClient,
  run: Watcher<WatchedVm>,
  vm: WatchedVm,
  ip: string,
  memo: VmMemo,
): Promise<void> {
  if (vm.ipv4 !== "") await detach(api, run, vm.id, vm.ipv4, vm.ipv4 !== memo.ownIp);
  await retryWhileBusy(run, "the VM", () => api.send("vm/floatingip-add", { vm_id: vm.id, ip }));
}

export async function detachReservedAddress(
  api: LunanodeClient,
  run: Watcher<WatchedVm>,
  vm: WatchedVm,
  memo: VmMemo,
): Promise<void> {
  if (vm.ipv4 !== "") return isOwn(vm.ipv4, memo) ? undefined : detach(api, run, vm.id, vm.ipv4, true);
  // A VM that is still being built may have its floating IP attached before `vm/info` shows it.
  const held = memo.suppliedIp === undefined ? undefined : await floatingIp(api, memo.suppliedIp);
  if (held?.attached && held.holder.some((holder) => holder === vm.id || holder === vm.name)) {
    await detach(api, run, vm.id, held.ip, true);
  }
}

/** Releases the VM's original address if the delete left it behind, because a leftover address is billed. */
export async function releaseOwnAddress(api: LunanodeClient, { ownIp }: VmMemo): Promise<void> {
  const left = ownIp === undefined ? undefined : await floatingIp(api, ownIp);
  if (left && !left.attached) await api.send("floating/delete", { region: left.region, ip: left.ip });
}
