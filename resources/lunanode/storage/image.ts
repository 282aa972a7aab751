import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import { flag, textOrEmpty } from "../../../provider/clients/replies";
import {
  autoName,
  consentToDataLoss,
  defineObject,
  inPlace,
  line,
  oneOf,
  reference,
  replaces,
  replacesLosingData,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { listImages, requireRegion } from "../catalog";
import { region } from "../shared";
import { copyImage, fetchImage, requireVmIn, snapshotVm, sourceAmong } from "./image-sources";

const SOURCES = ["url", "vmId", "sourceImageId"] as const;
const source = { unreadable: true, removable: true };

const downloadUrl = line(4000).refine(
  (url) => /^(https?|ftp):\/\/\S+$/i.test(url) && URL.canParse(url),
  "must be an http, https or ftp URL, with any space written as %20",
);

const details = z.object({
  details: z.object({ disk_format: textOrEmpty, hw_disk_bus: textOrEmpty, is_read_only: flag }),
});

const hasFailed = ({ status }: { status: string }): boolean => ["killed", "error"].includes(status);

const image = defineObject({
  type: "lunanode:Image",
  api: lunanodeApi,
  evidence: "vendor docs",
  timeoutMinutes: 120,
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(128))),
    /** Where it is kept, such as `toronto`. A snapshot is in its VM's region. */
    region: replaces(region),
    /** Where LunaNode downloads it from. Give one of `url`, `vmId` and `sourceImageId`. */
    url: replaces(downloadUrl.optional(), source),
    /** The format at `url`. By default, `iso` if the file's name ends so, else `qcow2`. */
    format: replaces(oneOf("iso", "qcow2").optional(), { vendorDefault: "qcow2" }),
    /** Whether the system at `url` has virtio drivers. Without them, its VMs get slower, emulated devices. */
    virtio: replaces(z.boolean().optional(), { vendorDefault: false }),
    /** A VM to take a snapshot of, once. If that VM is replaced, so is the snapshot, unless you ignore this change. */
    vmId: replacesLosingData(reference.optional(), { ...source, insteadOf: ["url"] }),
    /** An image to copy, usually from another region. */
    sourceImageId: replaces(reference.optional(), { ...source, insteadOf: ["url", "vmId"] }),
    /** Allows a change that replaces a snapshot, and so loses what it holds. */
    allowDataLoss: consentToDataLoss(),
  },
  identity: ["region", "name"],
  memo: { making: z.boolean() },

  review(_args, { given, chosen, problem, creating }) {
    const first = SOURCES.find(given);
    if (!first && creating) problem("url", "is required, unless there is a vmId or a sourceImageId");
    if (first === undefined || first === "url") return;
    for (const name of ["format", "virtio"] as const) if (chosen(name)) problem(name, "only goes with url");
  },

  list: async (api) =>
    (await listImages(api)).map((one) => ({ ...one, vendorCreated: /\((template|ISO)\)$/.test(one.name) })),

  async supplement(api, { id, status }) {
    // The details of an unfinished image have an unknown format, so they are not read.
    if (status !== "active") return {};
    const { disk_format, hw_disk_bus, is_read_only } = (await api.send("image/details", { image_id: id }, details))
      .details;
    return {
      // LunaNode may convert an image, and a format that cannot be declared is no drift.
      format: ["iso", "qcow2"].includes(disk_format) ? disk_format : undefined,
      virtio: hw_disk_bus === "" ? undefined : hw_disk_bus === "virtio",
      vendorCreated: is_read_only,
    };
  },

  async precheck(api, live, { region, vmId, sourceImageId }) {
    if (live) return;
    if (region) await requireRegion(api, region);
    if (region && vmId) await requireVmIn(api, region, vmId);
    if (sourceImageId) sourceAmong(await listImages(api), sourceImageId);
  },

  async create(api, wanted, run) {
    const { url, vmId, sourceImageId = "" } = wanted;
    run.memo.making = true;
    if (url) return fetchImage(api, wanted, url);
    if (vmId) return snapshotVm(api, run, wanted, vmId);
    return run.exclusively(`copy of ${sourceImageId}`, () => copyImage(api, run, wanted, sourceImageId));
  },

  async converge(api, { id }, { name }, run) {
    const live = await run.until("the image to be ready", (now) => now.status === "active" || hasFailed(now));
    if (hasFailed(live)) {
      const failure = `LunaNode failed to make the image ${id}: its status is "${live.status}".`;
      if (run.phase !== "create" && !run.memo.making) refuse(`${failure}\nDelete it in the panel.`);
      await api.send("image/delete", { image_id: id });
      run.discard();
      const rerun = run.phase === "create" ? "pulumi up" : "pulumi up --refresh";
      refuse(`${failure} It has been deleted.\nThis happens now and then. Check the source, and run \`${rerun}\`.`);
    }
    delete run.memo.making;
    if (run.changed("name")) await api.send("image/rename", { image_id: id, name });
  },

  delete: (api, { id }) => api.send("image/delete", { image_id: id }),
});

/**
 * An image of your own: a download, a snapshot of a VM, or a copy. Give its `id` to a `Vm` or a `Volume` as `image`.
 *
 * @example
 * ```ts
 * const vm = new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04" });
 * new lunanode.Image("backup", { region: "toronto", vmId: vm.id }, { ignoreChanges: ["vmId"] });
 * ```
 *
 * @importId `<id>`: LunaNode's id for the image.
 */
export class Image extends resourceClass(image) {}
export type ImageArgs = ArgsOf<typeof image>;
