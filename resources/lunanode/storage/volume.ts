import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import {
  autoName,
  consentToDataLoss,
  defineObject,
  growsOnly,
  inPlace,
  line,
  reference,
  replacesLosingData,
} from "../../../provider/declaration";
import { isKind, readvised } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { findImage, imageMeaning, requireRegion } from "../catalog";
import { idUnder, region, retryWhileBusy } from "../shared";
import { blamingSnapshots } from "./snapshot-reading";
import { isSteady, listVolumes, readVolume, untilVolumeIsFree } from "./volume-reading";

const volume = defineObject({
  type: "lunanode:Volume",
  api: lunanodeApi,
  evidence: "vendor docs",
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(64))),
    /** Such as `toronto`. Only VMs in this region can attach it. */
    region: replacesLosingData(region),
    /** Size in GB. Grows in place; cannot shrink. */
    sizeGb: growsOnly(z.int().positive()),
    /** An image to fill it from: a name such as `Ubuntu 24.04`, or an id. */
    image: replacesLosingData(reference.optional(), { unreadable: true, normalize: imageMeaning }),
    /** The id of a `VolumeSnapshot` to fill it from, instead of `image`. */
    snapshotId: replacesLosingData(reference.optional(), {
      unreadable: true,
      insteadOf: ["image"],
      refersTo: "lunanode:VolumeSnapshot",
    }),
    /** Allows a change that replaces the volume, and so loses what is on it. */
    allowDataLoss: consentToDataLoss(),
  },
  identity: ["region", "name"],
  memo: { imageId: z.string() },

  list: listVolumes,

  async detail(api, { id }, { memo }) {
    const info = await readVolume(api, id);
    return { ...info, aka: { ...info.aka, image: [memo.imageId] } };
  },

  async precheck(api, live, { region, image }) {
    if (live || !region) return;
    await (image === undefined ? requireRegion(api, region) : findImage(api, region, image));
  },

  async create(api, { region, name, sizeGb, image, snapshotId }, { memo }) {
    const imageId = image === undefined ? undefined : (await findImage(api, region, image)).id;
    if (imageId) memo.imageId = imageId;
    const params = { region, label: name, size: sizeGb, image: imageId, snapshot_id: snapshotId };
    return api.send("volume/create", params, idUnder("volume_id"));
  },

  async converge(api, { id }, { name, sizeGb }, run) {
    const { status } = await run.until("the volume to be ready", isSteady);
    if (run.changed("sizeGb")) {
      await api.send("volume/extend", { volume_id: id, size: sizeGb }).catch((error: unknown) => {
        if (!isKind(error, "refused") || status !== "in-use") throw error;
        // Detaching a mounted disk on our own could corrupt it.
        const remedy =
          "LunaNode may not grow an attached volume. Unmount it, remove its attachment, grow it, and attach it again.";
        throw readvised(error, remedy);
      });
      await run.until("the volume to grow", (live) => isSteady(live) && live.sizeGb >= sizeGb);
    }
    if (run.changed("name")) await api.send("volume/rename", { volume_id: id, name });
  },

  async delete(api, { id, region, status }, run) {
    if (status !== "deleting") {
      if (!status.startsWith("error")) await untilVolumeIsFree(api, run, id);
      await retryWhileBusy(run, "the volume", () => api.send("volume/delete", { volume_id: id })).catch(
        async (error: unknown) => Promise.reject(await blamingSnapshots(api, { id, region }, error)),
      );
    }
    await run.untilGone({
      seconds: 300,
      advice: "LunaNode accepted the delete, and still lists the volume. Look at it in the panel.",
    });
  },
});

/**
 * A LunaNode block storage volume. One that is still attached is never deleted.
 *
 * @example
 * ```ts
 * new lunanode.Volume("data", { region: "toronto", sizeGb: 50 }, { protect: true });
 * ```
 *
 * @importId `<id>`: LunaNode's id for the volume.
 */
export class Volume extends resourceClass(volume) {}
export type VolumeArgs = ArgsOf<typeof volume>;
