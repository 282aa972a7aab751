// What LunaNode says of a VM.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { collection, flag, optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import { maybeEscaped, sortedSet } from "../../../provider/declaration";
import { unescapeHtml } from "../../../provider/text/html";
import { listUnder } from "../shared";

export type PowerState = "running" | "stopped" | "shelved";

export interface ListedVm {
  id: string;
  stamp: string | undefined;
  name: string;
  region: string;
  aka: { name: string[] };
}

export interface VmInfo {
  name: string;
  aka: { name: string[] };
  planId: string;
  storageGb: number | undefined;
  /** Absent while the VM is between states. */
  state: PowerState | undefined;
  /** The vendor's word for its status. */
  status: string;
  failed: boolean;
  image: string | undefined;
  fromIso: boolean;
  ipv4: string;
  ipv6: string;
  privateIp: string;
  /** The names of the VM's security groups, or their ids in older replies. */
  groups: string[];
  /** Absent if LunaNode does not tell. */
  groupIds: string[] | undefined;
  /** The VM is being deleted, and may still be listed for a while. */
  leaving: boolean;
  volumeIds: string[];
  loginDetails: string | undefined;
}

const vms = listUnder("vms", z.object({ vm_id: text, hostname: text, region: text }));
const groups = listUnder("securitygroups", z.object({ securitygroup_id: text, name: text, region: text }));
const infoReply = z.object({
  extra: z.object({ hostname: text, plan_id: text, storage: optionalNumber }),
  info: z.object({
    status_raw: textOrEmpty,
    status_nohtml: textOrEmpty,
    task_state: textOrEmpty,
    ip: textOrEmpty,
    privateip: textOrEmpty,
    ipv6: collection(text),
    addresses: collection(z.object({ addr: text, version: text, external: flag })),
    image: textOrEmpty,
    diskswap: textOrEmpty,
    security_groups: collection(text),
    security_group_ids: collection(text),
    volumes: collection(z.object({ id: text })),
    login_details: textOrEmpty,
  }),
});

export async function listVms(api: LunanodeClient): Promise<ListedVm[]> {
  return (await api.send("vm/list", {}, vms)).map((vm) => ({
    id: vm.vm_id,
    // A UUID is unique across accounts and so works as a stamp. The old numeric ids do not.
    stamp: /^\d+$/.test(vm.vm_id) ? undefined : vm.vm_id,
    region: vm.region.toLowerCase(),
    ...maybeEscaped({ name: vm.hostname }),
  }));
}

function powerState(status: string): PowerState | undefined {
  if (/^(online|active)$/i.test(status)) return "running";
  if (/^(offline|shutoff|stopped)$/i.test(status)) return "stopped";
  return /^shelved/i.test(status) ? "shelved" : undefined;
}

export async function readVm(api: LunanodeClient, id: string): Promise<VmInfo> {
  const { info, extra } = await api.send("vm/info", { vm_id: id }, infoReply);
  const status = info.status_nohtml || info.status_raw;
  const busy = !/^(none|null|-)?$/i.test(info.task_state);
  return {
    ...maybeEscaped({ name: extra.hostname }),
    planId: extra.plan_id,
    storageGb: extra.storage,
    state: busy ? undefined : powerState(status),
    status,
    failed: [status, info.status_raw].some((word) => /^error$/i.test(word)),
    image: unescapeHtml(info.image) || undefined,
    fromIso: info.diskswap !== "" || info.image.endsWith("(ISO)"),
    ipv4: info.ip,
    ipv6: info.ipv6[0] ?? info.addresses.find(({ version }) => version === "6")?.addr ?? "",
    privateIp: info.privateip,
    groups: info.security_groups,
    groupIds: info.security_group_ids.length > 0 ? sortedSet(info.security_group_ids) : undefined,
    leaving: /delet/i.test(info.task_state + status),
    volumeIds: info.volumes.map((volume) => volume.id),
    loginDetails: unescapeHtml(info.login_details) || undefined,
  };
}

export async function listSecurityGroups(api: LunanodeClient): Promise<{ id: string; name: string; region: string }[]> {
  const listed = await api.send("securitygroup/list", {}, groups);
  return listed.map(({ securitygroup_id, name, region }) => ({
    id: securitygroup_id,
    name,
    region: region.toLowerCase(),
  }));
}

/** Resolves group names or ids to ids. Returns nothing if a name matches no group or several. */
export async function groupIds(api: LunanodeClient, region: string, named: string[]): Promise<string[] | undefined> {
  if (named.length === 0) return [];
  const all = (await listSecurityGroups(api)).filter((group) => group.region === region);
  const matches = named.map((spelt) =>
    all.filter(({ id, name }) => id === spelt || unescapeHtml(name) === unescapeHtml(spelt)),
  );
  return matches.every((match) => match.length === 1) ? sortedSet(matches.flat().map(({ id }) => id)) : undefined;
}
