import { createHash } from "node:crypto";
import { insert, where } from "../core/records";
import { type Actions, type Call, later, refuse, regionFilter, regionOf, type Result } from "./call";
import { collection } from "./replies";
import type { Image } from "./state";

function findImage({ cloud, state }: Call, id: string): Image | undefined {
  return state.images.get(id) ?? cloud.catalog.images.get(id);
}

function imageOf(call: Call): Image {
  return findImage(call, call.params.required("image_id")) ?? refuse("invalid image");
}

function ownImageOf(call: Call): Image {
  const image = imageOf(call);
  return call.state.images.has(image.id) ? image : refuse("the image is read-only");
}

function bytesOf(image: Image): Buffer {
  return Buffer.from(`${image.format} image ${image.id}\n`);
}

export function usableImage(call: Call, region: string, id: string): Image {
  const image = findImage(call, id);
  return image?.region === region && image.status === "active" ? image : refuse("invalid image selection");
}

export function addImage({ cloud, state }: Call, wanted: Omit<Image, "id" | "status" | "createdAt">): Result {
  // Ids grow with time across all images, stock ones included.
  const id = String(700_000 + Number(cloud.nextId()));
  const image = insert(state.images, { ...wanted, id, status: "queued", createdAt: cloud.world.clock.now() });
  const fails = cloud.imageFailures > 0;
  if (fails) cloud.imageFailures -= 1;
  later(cloud, () => (image.status = "saving"), 0.5);
  later(cloud, () => (image.status = fails ? "killed" : "active"));
  return { image_id: Number(id) };
}

export const imageActions: Actions = {
  "image/list": (call) => {
    const images = [call.cloud.catalog.images, call.state.images].flatMap((all) => where(all, regionFilter(call)));
    const rows = images.map(({ id, name, region, status }) => ({ image_id: Number(id), name, region, status }));
    return collection(call.cloud, "images", rows, "arrays", "image_id");
  },
  "image/details": (call) => {
    const image = imageOf(call);
    const bytes = image.status === "active" ? bytesOf(image) : undefined;
    const details = {
      name: image.name,
      region: image.region,
      status: image.status,
      size: bytes?.length,
      checksum: bytes && createHash("md5").update(bytes).digest("hex"),
      disk_format: image.format,
      time_created: new Date(image.createdAt).toISOString().replace(/\.\d+Z/, ".000000"),
      cache_mode: "writeback",
      hw_disk_bus: image.virtio ? "virtio" : "ide",
      hw_vif_model: image.virtio ? "virtio" : "e1000",
      hw_video_model: "cirrus",
      libvirt_cpu_mode: "host-model",
      is_read_only: call.state.images.has(image.id) ? "no" : "yes",
      metadata: call.cloud.dialect.emptyCollection === "blank" ? "" : [],
    };
    return { details };
  },
  "image/fetch": (call) => {
    const { params } = call;
    const wanted = { region: regionOf(call), name: params.required("name"), source: params.required("location") };
    if (!/^(https?|ftp):\/\/\S+$/.test(wanted.source)) refuse("invalid location");
    return addImage(call, {
      ...wanted,
      format: params.oneOf("format", ["iso", "qcow2"]),
      virtio: params.flag("virtio"),
    });
  },
  "image/replicate": (call) => {
    const { id, name, format, virtio, status } = imageOf(call);
    const region = regionOf(call);
    if (status !== "active") refuse("the image is not active");
    return addImage(call, { name, region, format, virtio, source: id });
  },
  "image/delete": (call) => {
    call.state.images.delete(ownImageOf(call).id);
  },
  "image/rename": (call) => {
    ownImageOf(call).name = call.params.required("name");
  },
  "image/retrieve": (call) => bytesOf(imageOf(call)),
};
