import { randomUUID } from "node:crypto";
import { insert, where } from "../core/records";
import { randomText } from "../core/text";
import { type Call, later, lookUp, lookUpIn, refuse, regionOf, type Result } from "./call";
import type { Plan } from "./catalog";
import { usableImage } from "./images";
import { allocateIp, freeFloatingIp, freePrivateIp } from "./networking";
import type { FloatingIp, Vm } from "./state";
import { requireAvailable } from "./volumes";

export function findPlan({ cloud, params }: Call, byNameToo: boolean): Plan | undefined {
  const wanted = params.required("plan_id");
  return where(cloud.catalog.plans, ({ id, name }) => id === wanted || (byNameToo && name === wanted))[0];
}

export function createVm(call: Call): Result {
  const { cloud, state, params } = call;
  const hostname = params.required("hostname");
  const plan = findPlan(call, true) ?? refuse("invalid plan selection");
  const region = params.optional("region") === undefined ? "toronto" : regionOf(call);
  if (plan.regions && !plan.regions.includes(region)) refuse("invalid plan selection");
  const isDefault = (item: { region: string; stock?: boolean }): boolean => item.region === region && !!item.stock;

  const volumeId = params.optional("volume_id");
  const volume = volumeId === undefined ? undefined : lookUpIn(region, state.volumes, volumeId, "volume");
  if (volume) requireAvailable(volume);
  const image = volume ? undefined : usableImage(call, region, params.required("image_id"));
  const networkId = params.optional("net_id") ?? where(state.networks, isDefault)[0]?.id ?? "";
  const network = lookUpIn(region, state.networks, networkId, "network");
  const groups = params.list("securitygroups").map((id) => lookUpIn(region, state.groups, id, "security group"));
  const keyIds = params.list("key_id").map((id) => lookUp(state.keys, id, "key").id);
  const scriptIds = params.list("scripts").map((id) => lookUp(state.scripts, id, "script").id);
  const suppliedIp = freeFloatingIp(call, region);
  if (state.credit <= 0) refuse("insufficient credit");

  const number = Number(cloud.nextId());
  const getsPassword = image?.name.endsWith("(template)") || (params.flag("set_password") && keyIds.length === 0);
  const vm = insert(state.vms, {
    id: randomUUID(),
    number,
    hostname,
    region,
    planId: plan.id,
    imageId: image?.id,
    imageName: image?.name,
    fromIso: image?.format === "iso",
    bootVolumeId: volume?.id,
    volumeVirtio: params.optional("volume_virtio") !== undefined,
    affinityGroup: params.optional("affinity_group"),
    status: "build",
    task: "spawning",
    addressHidden: true,
    networkId,
    privateIps: [freePrivateIp(state, network)],
    ipv6: `2001:db8:${(number >> 16).toString(16)}:${(number & 0xffff).toString(16)}::1`,
    groupIds: (groups.length > 0 ? groups : where(state.groups, isDefault)).map(({ id }) => id),
    keyIds,
    scriptIds,
    password: getsPassword ? randomText(16) : undefined,
    reimages: 0,
  });
  if (volume) Object.assign(volume, { status: "in-use", vmId: vm.id });
  boot(call, vm, suppliedIp);
  return { vm_id: vm.id };
}

function boot({ cloud, state }: Call, vm: Vm, suppliedIp: FloatingIp | undefined): void {
  const failure = cloud.bootFailures.shift();
  if (failure !== "noFloatingIp") (suppliedIp ?? allocateIp(cloud, state, vm.region)).vmId = vm.id;
  const finish = (): void => {
    if (vm.task !== "spawning") return;
    vm.task = undefined;
    vm.status = failure === "error" ? "error" : "active";
    // The guest fetches its keys only now.
    vm.keyIds = vm.keyIds.filter((id) => state.keys.has(id));
    later(cloud, () => (vm.addressHidden = false), 0.25);
  };
  later(cloud, () => (cloud.heldBoots ? cloud.heldBoots.push(finish) : finish()));
}
