import { type LunanodeClient, lunanodeApi } from "../../../provider/clients/lunanode";
import { defineObject, type Parent, type Place, reference, replaces } from "../../../provider/declaration";
import { HostkitError, refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { statusIs, retryWhileBusy } from "../shared";
import { listVms, readVm } from "../vm/reading";
import { isSteady, listVolumes, readVolume, untilVolumeIsFree } from "./volume-reading";

const LET_GO_MS = 60_000;

const volumes: Parent<LunanodeClient, Place & { region: string }> = {
  noun: "volume",
  type: "lunanode:Volume",
  list: async (api) => (await listVolumes(api)).map(({ id, stamp, region }) => ({ id, name: id, stamp, region })),
};

/** A volume may name its VM by UUID, number or name. If that is ambiguous, each VM's volumes are read. */
async function holderOf(
  api: LunanodeClient,
  volume: { id: string; region: string },
  attached: string,
): Promise<string | undefined> {
  const vms = (await listVms(api)).filter(({ region }) => region === volume.region);
  const [named, ...namesakes] = vms.filter(({ id, name }) => id === attached || name === attached);
  if (named && namesakes.length === 0) return named.id;
  for (const { id } of vms) {
    if ((await readVm(api, id)).volumeIds.includes(volume.id)) return id;
  }
  // A volume still names a deleted VM for a while.
  if (vms.length === 0 || (!named && !/^\d+$/.test(attached))) return undefined;
  throw new HostkitError(
    "shape",
    `LunaNode does not tell which VM has the volume ${volume.id}.\nTry again shortly, or look in the panel.`,
  );
}

const volumeAttachment = defineObject({
  type: "lunanode:VolumeAttachment",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** The VM. When it is replaced, the volume moves to the new one with its data. */
    vmId: replaces(reference, { refersTo: "lunanode:Vm" }),
    /** The volume, in the VM's region. */
    volumeId: replaces(reference, { exclusive: true, refersTo: "lunanode:Volume" }),
  },
  parent: { argument: "volumeId", is: volumes },
  identity: ["vmId"],

  async list(api, volume) {
    const info = await readVolume(api, volume.id);
    const vmId = info.attached === "" ? undefined : await holderOf(api, volume, info.attached);
    return vmId === undefined ? [] : [{ id: vmId, vmId, info, status: info.status }];
  },

  async precheck(api, live, { vmId }, { parent }) {
    if (live || !vmId) return;
    const vm = (await listVms(api)).find(({ id }) => id === vmId) ?? refuse(`LunaNode has no VM with the id ${vmId}.`);
    if (vm.region !== parent.region) {
      refuse(`The VM is in ${vm.region} and the volume in ${parent.region}, but they must share a region.`);
    }
  },

  async create(api, { vmId, volumeId }, run) {
    await untilVolumeIsFree(api, run, volumeId);
    // A VM takes one volume at a time.
    await run.exclusively(`vm ${vmId}`, async () => {
      await run.waitFor("the VM to be ready", async () => (await readVm(api, vmId)).state !== undefined, {
        obstacle: async () => statusIs((await readVm(api, vmId)).status),
      });
      await retryWhileBusy(run, "the VM", () =>
        api.send("volume/attach", { volume_id: volumeId, vm_id: vmId, target: "auto" }),
      );
    });
    return vmId;
  },

  converge: (_api, _live, _wanted, run) =>
    run.until("the volume to be attached", ({ info }) => isSteady(info) && info.status === "in-use"),

  async delete(api, { vmId, info }, run) {
    const volume_id = run.parent.id;
    if (info.status !== "detaching") {
      await run.exclusively(`vm ${vmId}`, () =>
        retryWhileBusy(run, "the VM", () => api.send("volume/detach", { volume_id })),
      );
    }
    // If the guest keeps the disk busy, the volume just returns to `in-use`, and LunaNode reports no error.
    const started = time.now();
    await run.waitFor(
      "the volume to be detached",
      async () => {
        const volume = await readVolume(api, volume_id);
        if (isSteady(volume) && volume.status === "in-use" && time.now() - started > LET_GO_MS)
          refuse(
            `The VM ${vmId} has not let go of the volume "${volume.name}".\nUnmount it there or stop the VM, and run the command again.`,
          );
        return volume.status === "available";
      },
      { obstacle: async () => statusIs((await readVolume(api, volume_id)).status) },
    );
  },
});

/**
 * Attaches a volume to a VM. Deleting it detaches the volume and keeps its data; unmount it first.
 *
 * @example
 * ```ts
 * const vm = new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04" });
 * const data = new lunanode.Volume("data", { region: "toronto", sizeGb: 50 });
 * new lunanode.VolumeAttachment("data", { vmId: vm.id, volumeId: data.id });
 * ```
 *
 * @importId `<volume id>/<VM id>`: the volume, then the VM that it is attached to.
 */
export class VolumeAttachment extends resourceClass(volumeAttachment) {}
export type VolumeAttachmentArgs = ArgsOf<typeof volumeAttachment>;
