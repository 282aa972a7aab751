import { lunanodeApi, type LunanodeClient } from "../../../provider/clients/lunanode";
import {
  autoName,
  consentToDataLoss,
  defineObject,
  lasting,
  line,
  output,
  reference,
  replacesLosingData,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { listRegions } from "../catalog";
import { idUnder, retryWhileBusy } from "../shared";
import { listSnapshots } from "./snapshot-reading";
import { listVolumes } from "./volume-reading";

const isReady = (status: string): boolean => ["available", "active", ""].includes(status);
const hasFailed = (status: string): boolean => /^(error|killed|failed)/.test(status);

async function findVolume(api: LunanodeClient, volumeId: string): Promise<{ region: string }> {
  return (
    (await listVolumes(api)).find(({ id }) => id === volumeId) ??
    refuse(`LunaNode has no volume with the id ${volumeId}.\nGive volumeId the id of a Volume.`)
  );
}

const volumeSnapshot = defineObject({
  type: "lunanode:VolumeSnapshot",
  api: lunanodeApi,
  evidence: "inferred",
  inputs: {
    /** The volume to copy. It is copied once, when the snapshot is made. */
    volumeId: replacesLosingData(reference, { unreadable: true, refersTo: "lunanode:Volume" }),
    /** The label, which LunaNode cannot change. By default, the resource's name plus a suffix. */
    name: autoName(replacesLosingData(line(64))),
    /** Allows a change that takes a new snapshot, and so loses this one. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: {
    /** Its volume's region. Only a volume in this region can be made from it. */
    region: output<string>(lasting),
    /** The least size of a volume that is made from it, if LunaNode tells. */
    sizeGb: output<number | undefined>(lasting),
  },
  identity: ["name"],

  async list(api) {
    const regions = Object.keys(await listRegions(api));
    return (await Promise.all(regions.map((region) => listSnapshots(api, region)))).flat();
  },

  precheck: (api, live, { volumeId }) => !live && volumeId && findVolume(api, volumeId),

  async create(api, { volumeId, name }) {
    const { region } = await findVolume(api, volumeId);
    const params = { region, volume_id: volumeId, label: name };
    return api.send("volume/snapshot-create", params, idUnder("snapshot_id"));
  },

  async converge(api, { id, name, region }, _wanted, run) {
    const { status } = await run.until(
      "the snapshot to be ready",
      (live) => isReady(live.status) || hasFailed(live.status),
    );
    if (isReady(status)) return;
    const report = `LunaNode reports the snapshot ${name} in the state ${status}.`;
    if (run.phase !== "create") refuse(`${report}\nDelete it in the panel, and run \`pulumi up --refresh\`.`);
    await api.send("volume/snapshot-delete", { region, snapshot_id: id });
    run.discard();
    refuse(`${report}\nIt has been deleted. Run \`pulumi up\` to try again.`);
  },

  async delete(api, { id, region, status }, run) {
    const send = (): Promise<unknown> => api.send("volume/snapshot-delete", { region, snapshot_id: id });
    if (status !== "deleting") await retryWhileBusy(run, "the snapshot", send);
    await run.untilGone({ seconds: 300 });
  },
});

/**
 * A copy of a volume at one moment. To go back to it, make a `Volume` with its id as `snapshotId`.
 *
 * @example
 * ```ts
 * const data = new lunanode.Volume("data", { region: "toronto", sizeGb: 50 });
 * new lunanode.VolumeSnapshot("monday", { volumeId: data.id });
 * ```
 *
 * @importId `<id>`: the snapshot's id or label.
 */
export class VolumeSnapshot extends resourceClass(volumeSnapshot) {}
export type VolumeSnapshotArgs = ArgsOf<typeof volumeSnapshot>;
