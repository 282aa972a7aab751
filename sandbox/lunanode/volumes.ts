import { randomUUID } from "node:crypto";
import { insert, where } from "../core/records";
import { type Actions, type Call, later, lookUp, lookUpIn, perhapsId, refuse, regionFilter, regionOf } from "./call";
import { addImage, usableImage } from "./images";
import { collection } from "./replies";
import type { Snapshot, Volume } from "./state";
import { beginTask, requireIdle, vmOf } from "./vm-tasks";
import { vmReference } from "./vm-views";

const MAX_SIZE_GB = 16_384;

export function requireAvailable(volume: Volume, ...alsoAllowed: Volume["status"][]): void {
  if (volume.status === "available" || alsoAllowed.includes(volume.status)) return;
  refuse(`Invalid volume: Volume ${volume.uuid} status must be available, but current status is: ${volume.status}.`);
}

function volumeOf({ state, params }: Call): Volume {
  return lookUp(state.volumes, params.required("volume_id"), "volume");
}

function snapshotOf(call: Call): Snapshot {
  return lookUpIn(regionOf(call), call.state.snapshots, call.params.required("snapshot_id"), "snapshot");
}

function describe(volume: Volume): Record<string, unknown> {
  return { id: Number(volume.id), identification: volume.uuid, name: volume.name, size: volume.sizeGb };
}

function timeOf(volume: Volume): string {
  return new Date(volume.createdAt).toISOString().replace(/\.\d+/, "");
}

export const volumeActions: Actions = {
  "volume/create": (call) => {
    const { cloud, state, params } = call;
    const wanted = {
      region: regionOf(call),
      name: params.required("label"),
      sizeGb: params.integer("size", 1, MAX_SIZE_GB),
    };
    const [imageId, snapshotId] = [params.optional("image"), params.optional("snapshot_id")];
    if (imageId !== undefined && snapshotId !== undefined) refuse("image and snapshot_id cannot both be set");
    if (imageId !== undefined) usableImage(call, wanted.region, imageId);
    if (snapshotId !== undefined && snapshotOf(call).sizeGb > wanted.sizeGb) refuse("size is less than the snapshot's");
    const volume = insert(state.volumes, {
      ...wanted,
      id: cloud.nextId(),
      uuid: randomUUID(),
      status: "creating",
      imageId,
      snapshotId,
      createdAt: cloud.world.clock.now(),
    });
    if (imageId) later(cloud, () => (volume.status = "downloading"), 0.5);
    later(cloud, () => (volume.status = "available"));
    return { volume_id: Number(volume.id) };
  },
  "volume/list": (call) => {
    const rows = where(call.state.volumes, regionFilter(call)).map((volume) => ({
      ...describe(volume),
      region: volume.region,
      // The list has its own words, which do not tell whether a volume is free.
      status: volume.status === "creating" ? "pending" : "active",
      time_created: timeOf(volume),
      user_id: 1,
    }));
    return collection(call.cloud, "volumes", rows);
  },
  "volume/info": (call) => {
    const volume = volumeOf(call);
    const vm = volume.status === "attaching" ? undefined : call.state.vms.get(volume.vmId ?? "");
    const attached = vmReference(call.cloud, vm);
    return { volume: { ...describe(volume), attached, created: timeOf(volume), status: volume.status } };
  },
  "volume/attach": (call) => {
    const [volume, vm] = [volumeOf(call), vmOf(call)];
    if (!/^(auto|\/dev\/\w+)$/.test(call.params.required("target"))) refuse("invalid target");
    if (vm.region !== volume.region) refuse("the volume and the VM are in different regions");
    requireAvailable(volume);
    requireIdle(vm, "attach_volume", ["active", "shutoff", "shelved_offloaded"]);
    Object.assign(volume, { status: "attaching", vmId: vm.id });
    beginTask(call.cloud, vm, "attaching_volume", () => (volume.status = "in-use"));
  },
  "volume/detach": (call) => {
    const volume = volumeOf(call);
    const vm = call.state.vms.get(volume.vmId ?? "");
    if (!vm || volume.status !== "in-use") refuse(`Invalid volume: Volume ${volume.uuid} is not attached.`);
    if (vm.bootVolumeId === volume.id) refuse("ERROR (Forbidden): Cannot detach a root device volume");
    requireIdle(vm, "detach_volume", ["active", "shutoff", "shelved_offloaded"]);
    volume.status = "detaching";
    beginTask(call.cloud, vm, "detaching_volume", () =>
      Object.assign(volume, { status: "available", vmId: undefined }),
    );
  },
  "volume/delete": (call) => {
    const { cloud, state } = call;
    const volume = volumeOf(call);
    requireAvailable(volume, "error");
    if (where(state.snapshots, ({ volumeId }) => volumeId === volume.id).length > 0) {
      refuse(`Invalid volume: Volume ${volume.uuid} still has dependent snapshots.`);
    }
    volume.status = "deleting";
    if (cloud.dialect.deletedLingers) later(cloud, () => state.volumes.delete(volume.id));
    else state.volumes.delete(volume.id);
  },
  "volume/extend": (call) => {
    const volume = volumeOf(call);
    const sizeGb = call.params.integer("size", 1, MAX_SIZE_GB);
    requireAvailable(volume, call.cloud.dialect.extendAttachedVolume === "accepted" ? "in-use" : "available");
    if (sizeGb <= volume.sizeGb) refuse("Invalid input received: New size must be greater than current size.");
    volume.status = "extending";
    later(call.cloud, () => Object.assign(volume, { sizeGb, status: volume.vmId ? "in-use" : "available" }));
  },
  "volume/rename": (call) => {
    volumeOf(call).name = call.params.required("name");
  },
  "volume/snapshot-create": (call) => {
    const { cloud, state, params } = call;
    const volume = volumeOf(call);
    const name = params.required("label");
    requireAvailable(volume, "in-use");
    const { id: volumeId, region, sizeGb } = volume;
    const snapshot = insert(state.snapshots, {
      id: cloud.nextId(),
      name,
      region,
      volumeId,
      sizeGb,
      status: "creating",
    });
    later(cloud, () => void (snapshot.status === "creating" && (snapshot.status = "available")));
    return perhapsId(cloud, "snapshot_id", snapshot.id);
  },
  "volume/snapshot-list": (call) => {
    const region = regionOf(call);
    const snapshots = where(call.state.snapshots, (snapshot) => snapshot.region === region);
    const { snapshotStatus, unrecordedNames } = call.cloud.dialect;
    const [wrapper, idKey, nameKey] =
      unrecordedNames === "likely" ? ["snapshots", "id", "name"] : ["volume_snapshots", "snapshot_id", "label"];
    const rows = snapshots.map(({ id, name, sizeGb, status }) => ({
      [idKey]: Number(id),
      [nameKey]: name,
      size: sizeGb,
      ...(snapshotStatus === "asVolumeInfo" && { status }),
      ...(snapshotStatus === "asVolumeList" && {
        status: { creating: "pending", available: "active" }[status] ?? status,
      }),
    }));
    return collection(call.cloud, wrapper, rows, "arrays", idKey);
  },
  "volume/snapshot-delete": (call) => {
    call.state.snapshots.delete(snapshotOf(call).id);
  },
  "volume/snapshot-replicate": (call) => {
    const source = snapshotOf(call).id;
    const name = call.params.required("image_name");
    return addImage(call, { name, region: regionOf(call, "dst_region"), format: "qcow2", virtio: true, source });
  },
};
