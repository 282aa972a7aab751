// The three ways to make an image. Each returns the new image's id, if it is known.
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import type { Waiter } from "../../../provider/declaration";
import { isKind, outcomeUnknown, refuse } from "../../../provider/errors";
import { type ImageInfo, listImages } from "../catalog";
import { idUnder, retryWhileBusy } from "../shared";
import { listVms } from "../vm/reading";

const imageId = idUnder("image_id");

interface Target {
  name: string;
  region: string;
}

export function fetchImage(
  api: LunanodeClient,
  { name, region, format, virtio }: Target & { format?: string; virtio?: boolean },
  url: string,
): Promise<string | undefined> {
  const byName = /\.iso$/i.test(new URL(url).pathname) ? "iso" : "qcow2";
  const params = { region, name, location: url, format: format ?? byName, virtio: virtio ? "yes" : undefined };
  return api.send("image/fetch", params, imageId);
}

export async function requireVmIn(api: LunanodeClient, region: string, vmId: string): Promise<void> {
  const vm = (await listVms(api)).find(({ id }) => id === vmId) ?? refuse(`LunaNode has no VM with the id "${vmId}".`);
  if (vm.region !== region) {
    refuse(`The VM is in ${vm.region}, so its snapshot is too.\nDeclare that region, and copy it with a second Image.`);
  }
}

export function snapshotVm(
  api: LunanodeClient,
  run: Waiter,
  { name }: Target,
  vmId: string,
): Promise<string | undefined> {
  return retryWhileBusy(run, "the VM", () => api.send("vm/snapshot", { vm_id: vmId, name }, imageId));
}

export function sourceAmong(images: ImageInfo[], sourceId: string): ImageInfo {
  return images.find(({ id }) => id === sourceId) ?? refuse(`LunaNode has no image with the id "${sourceId}".`);
}

/** A copy has its source's name at first, so after a lost reply the copy is searched for by that name. */
export async function copyImage(
  api: LunanodeClient,
  run: Waiter,
  { region }: Target,
  sourceId: string,
): Promise<string | undefined> {
  const before = await listImages(api);
  const source = sourceAmong(before, sourceId);
  const appeared = async (): Promise<string | undefined> =>
    (await listImages(api, region)).find(({ id, name }) => name === source.name && !before.some((old) => old.id === id))
      ?.id;
  try {
    return (await api.send("image/replicate", { image_id: sourceId, region }, imageId)) ?? (await appeared());
  } catch (lost) {
    if (!outcomeUnknown(lost)) throw lost;
    return run.waitFor("the copy to be listed", appeared, { seconds: 20 }).catch((error: unknown) => {
      if (isKind(error, "timeout")) throw lost;
      refuse(`${lost.message}\nA copy named "${source.name}" may now be in ${region}. If so, adopt it or delete it.`);
    });
  }
}
