import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import {
  autoName,
  defineObject,
  ignoringCase,
  inPlace,
  lasting,
  line,
  local,
  output,
  parsedBy,
  reference,
  replaces,
  secretOutput,
  setOf,
} from "../../../provider/declaration";
import { ipv4Address } from "../../../provider/dns/names";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { findImage, findPlanIn, imageMeaning, listPlans, requireRegion } from "../catalog";
import { defaultNetworkId } from "../network/network-reading";
import { idUnder, region, retryWhileBusy } from "../shared";
import { untilVolumeIsFree } from "../storage/volume-reading";
import {
  awaitAddress,
  releaseOwnAddress,
  requireFreeIp,
  requireReservedIp,
  detachReservedAddress,
  swapAddress,
} from "./address";
import { setGroups } from "./groups";
import { powerState, vmMemo } from "./memo";
import { planForResize, resize, setPower, untilSteady } from "./power";
import { groupIds, listVms, readVm } from "./reading";

const volumeId = { refersTo: "lunanode:Volume", exclusive: true };

const offByDefault = { normalize: (on: boolean): true | undefined => on || undefined };
/** LunaNode can neither read nor change these, and replacing the VM to apply them would lose its disk. */
const FOR_A_NEW_VM = ["setPassword", "volumeVirtio", "affinityGroup"] as const;

/** Whether a shelved VM shows its addresses is not known. */
const shelves = (...sides: { state?: unknown }[]): boolean => sides.some(({ state }) => state === "shelved");

const vm = defineObject({
  type: "lunanode:Vm",
  api: lunanodeApi,
  evidence: "other clients",
  timeoutMinutes: 30,
  inputs: {
    /** The label and host name. By default, the resource's name plus a suffix. A replacement that keeps a given name deletes first. */
    name: autoName(inPlace(line(64))),
    /** Such as `toronto`. */
    region: replaces(region),
    /** A name such as `m.2`, or an id. A change resizes the VM, which reboots it; the disk cannot get smaller. */
    plan: inPlace(reference, { normalize: (plan) => plan.toLowerCase() }),
    /** What to install: a name such as `Ubuntu 24.04`, or an id. A newer image of the same name changes nothing. */
    image: replaces(reference.optional(), { unreadable: true, normalize: imageMeaning }),
    /** A volume to boot from, instead of `image`. It outlives the VM. */
    bootVolumeId: replaces(reference.optional(), { ...volumeId, unreadable: true, insteadOf: ["image"] }),
    /** SSH keys to install at the first boot. */
    sshKeyIds: replaces(setOf(reference).optional(), { unreadable: true, refersTo: "lunanode:SshKey" }),
    /** Have LunaNode make a password, as it does for its templates. A VM from a volume or a snapshot gets no new login without this or `sshKeyIds`. Only a new VM takes it. */
    setPassword: local(z.boolean().optional(), offByDefault),
    /** Attach `bootVolumeId` as virtio, which is faster than the default, IDE. Only a new VM takes it. */
    volumeVirtio: local(z.boolean().optional(), offByDefault),
    /** The UUID of an affinity group from LunaNode's panel. Only a new VM takes it. */
    affinityGroup: local(line(64).optional(), ignoringCase),
    /** Scripts to run at the first boot. Creating the VM does not wait for them. */
    startupScriptIds: replaces(reference.array().optional(), { unreadable: true, refersTo: "lunanode:StartupScript" }),
    /** The VM's firewalls. Without this it joins the region's default group, which is open to all traffic. */
    securityGroupIds: inPlace(setOf(reference).optional(), { refersTo: "lunanode:SecurityGroup" }),
    /** The private network to join. By default, the region's own. */
    networkId: replaces(reference.optional(), { unreadable: true, refersTo: "lunanode:Network" }),
    /** A reserved address to use. It outlives the VM; to hand it on, a replacement deletes the old VM first. */
    floatingIp: inPlace(parsedBy(ipv4Address).optional(), { exclusive: true, refersTo: "lunanode:FloatingIp" }),
    /** A stopped VM is billed in full, and a shelved one only for its storage and addresses. A new VM is running. */
    state: inPlace(powerState.optional(), { vendorDefault: "running" }),
  },
  outputs: {
    /** The public IPv4 address. It is empty if someone has detached it. */
    ipv4: output<string>({ changesWith: ["floatingIp"], unless: shelves }),
    /** The IPv6 address. It is empty if the VM has none. */
    ipv6: output<string>({ changesWith: [], unless: shelves }),
    /** The address in the private network. */
    privateIp: output<string>({ changesWith: [], unless: shelves }),
    /** The login as LunaNode words it, if it made one. */
    loginDetails: secretOutput<string | undefined>(lasting),
    /** The user in `loginDetails`. */
    username: output<string | undefined>(lasting),
    /** The password in `loginDetails`. */
    password: secretOutput<string | undefined>(lasting),
  },
  identity: ["region", "name"],
  memo: vmMemo,

  review(args, { given, chosen, edited, creating, problem, warn }) {
    if (!given("image") && !given("bootVolumeId"))
      problem("image", 'is required, such as "Ubuntu 24.04", unless there is a bootVolumeId');
    if (args.volumeVirtio && !given("bootVolumeId")) problem("volumeVirtio", "is only for a VM with a bootVolumeId");
    if (creating && args.setPassword && args.sshKeyIds?.length)
      warn("setPassword", "may be ignored by LunaNode beside sshKeyIds");
    if (creating && given("bootVolumeId") && !given("setPassword") && !chosen("sshKeyIds"))
      warn(
        "bootVolumeId",
        "brings only the logins that are on that volume. For a new one, give sshKeyIds or setPassword: true",
      );
    for (const name of FOR_A_NEW_VM.filter(edited))
      warn(name, "does not change this VM. It counts when the VM is next replaced");
  },

  describe: ({ args }) => ({ deletion: { loss: args.bootVolumeId ? "nothing" : "disk" } }),

  billing: {
    noun: "VM",
    // A VM that is shelved, or may be, is billed only for its storage and addresses, which the plan list does not price.
    tariffOf: ({ plan, state = "running" }) => ({ plan, byPlan: state === "running" || state === "stopped" }),
    async monthlyUsd(api, { plan, byPlan }) {
      const wanted = String(plan).toLowerCase();
      const listed = (await listPlans(api)).find(({ id, name }) => id === wanted || name === wanted);
      return byPlan ? listed?.monthlyUsd : undefined;
    },
  },

  list: listVms,

  async detail(api, listed, { memo, prior, wanted, phase, warn }) {
    const [info, plans] = await Promise.all([readVm(api, listed.id), listPlans(api)]);
    const networkId = prior.networkId ?? wanted.networkId ?? (await defaultNetworkId(api, listed.region));
    const securityGroupIds = info.groupIds ?? (await groupIds(api, listed.region, info.groups));
    if (!securityGroupIds && phase === "read" && wanted.securityGroupIds) {
      warn(
        `LunaNode names its security groups only as ${info.groups.join(", ")}, which does not tell which they are, ` +
          "so a change to them is not seen. Give each group in the region a name of its own",
      );
    }
    // Where nothing is declared, as in `discover`, the address counts as reserved, so that the VM never releases it.
    const reserved = memo.suppliedIp !== undefined || wanted.region === undefined;
    return {
      ...info,
      plan: plans.find(({ id }) => id === info.planId)?.name ?? info.planId,
      securityGroupIds,
      floatingIp: (reserved && info.ipv4) || null,
      username: /username: ([^;]+)/.exec(info.loginDetails ?? "")?.[1],
      password: /password: (.+)$/.exec(info.loginDetails ?? "")?.[1],
      aka: { ...info.aka, plan: [info.planId], image: [memo.imageId], networkId: [networkId] },
    };
  },

  commands: () => import("./commands"),

  async precheck(api, live, { region, plan, image, floatingIp }, run) {
    if (!region) return;
    if (live) {
      // A busy VM may not show its disk or its address, so `converge` asks again once it is steady.
      if (live.state === undefined) return;
      if (plan && run.changed("plan")) await planForResize(api, live, plan);
      if (floatingIp && floatingIp !== live.ipv4 && !run.memo.booting) await requireFreeIp(api, floatingIp, region);
      return;
    }
    await requireRegion(api, region);
    if (plan) await findPlanIn(api, region, plan);
    if (image) await findImage(api, region, image);
    // The VM that this one replaces still has the address during a rehearsal.
    if (floatingIp) await (run.phase === "rehearse" ? requireReservedIp : requireFreeIp)(api, floatingIp, region);
  },

  async create(api, wanted, run) {
    const plan = await findPlanIn(api, wanted.region, wanted.plan);
    const image = wanted.image === undefined ? undefined : await findImage(api, wanted.region, wanted.image);
    if (wanted.bootVolumeId) await untilVolumeIsFree(api, run, wanted.bootVolumeId);
    Object.assign(run.memo, { imageId: image?.id, suppliedIp: wanted.floatingIp, booting: true });
    const params = {
      hostname: wanted.name,
      region: wanted.region,
      plan_id: plan.id,
      image_id: image?.id,
      volume_id: wanted.bootVolumeId,
      key_id: wanted.sshKeyIds?.join() || undefined,
      scripts: wanted.startupScriptIds?.join() || undefined,
      securitygroups: wanted.securityGroupIds?.join() || undefined,
      net_id: wanted.networkId,
      ip: wanted.floatingIp,
      // Omitted when false, because LunaNode may treat any value of these two as true.
      volume_virtio: wanted.volumeVirtio ? "yes" : undefined,
      set_password: wanted.setPassword ? "yes" : undefined,
      affinity_group: wanted.affinityGroup,
    };
    return api.send("vm/create", params, idUnder("vm_id"));
  },

  async converge(api, first, wanted, run) {
    const { memo } = run;
    const vm_id = first.id;
    if (run.phase === "create") Object.assign(memo, { suppliedIp: wanted.floatingIp, booting: true });
    let live = await untilSteady(run);
    if (memo.booting && live.state === "running") live = await awaitAddress(api, run, memo.suppliedIp);
    if (run.phase === "adopt" || memo.booting) memo.ownIp ??= wanted.floatingIp ? undefined : live.ipv4 || undefined;
    delete memo.booting;

    // Run every check before the first write, so that a refusal leaves the VM unchanged.
    const plan = run.changed("plan") ? await planForResize(api, live, wanted.plan) : undefined;
    const newIp = wanted.floatingIp === live.ipv4 ? undefined : wanted.floatingIp;
    if (newIp) await requireFreeIp(api, newIp, wanted.region);
    const present = live.securityGroupIds ?? run.prior.securityGroupIds ?? [];
    const groups = run.changed("securityGroupIds") ? (wanted.securityGroupIds ?? present) : present;

    if (run.changed("name")) await api.send("vm/rename", { vm_id, hostname: wanted.name });
    await setGroups(api, run, vm_id, present, groups);
    memo.suppliedIp = wanted.floatingIp ?? memo.suppliedIp;
    if (memo.ownIp === wanted.floatingIp) delete memo.ownIp;
    if (newIp) await swapAddress(api, run, live, newIp, memo);
    if (plan) {
      memo.resumeAs ??= live.state;
      await resize(api, run, live, plan);
    }
    const state = wanted.state ?? memo.resumeAs;
    if (state) await setPower(api, run, state);
    delete memo.resumeAs;
  },

  async delete(api, live, run) {
    await detachReservedAddress(api, run, live, run.memo);
    await retryWhileBusy(run, "the VM", () => api.send("vm/delete", { vm_id: live.id }));
    await run.untilGone({
      seconds: 300,
      advice: "LunaNode accepted the delete, and still lists the VM. Look at it in the panel.",
    });
    await releaseOwnAddress(api, run.memo);
  },
});

/**
 * A LunaNode virtual machine. Creating it returns once it is online and has its address. Replacing it loses its disk.
 *
 * @example
 * ```ts
 * const vm = new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04" });
 * export const ip = vm.ipv4;
 * export const password = vm.password;
 * ```
 *
 * @importId `<id>`: LunaNode's id for the VM.
 */
export class Vm extends resourceClass(vm) {}
export type VmArgs = ArgsOf<typeof vm>;
