// What LunaNode says of a volume.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { number, text, textOrEmpty } from "../../../provider/clients/replies";
import { maybeEscaped, type Waiter } from "../../../provider/declaration";
import { HostkitError } from "../../../provider/errors";
import { listUnder, statusIs } from "../shared";
import { blamingHolders, type Hold, watchForHolders } from "../vm/holders";

export interface ListedVolume {
  id: string;
  stamp: string | undefined;
  name: string;
  region: string;
  aka: { name: string[] };
}

export interface VolumeInfo {
  name: string;
  aka: { name: string[] };
  sizeGb: number;
  status: string;
  /** The VM that has it, as an id of some form or as a name. Empty if none has. */
  attached: string;
}

const volumes = listUnder("volumes", z.object({ id: text, identification: textOrEmpty, name: text, region: text }));
const infoReply = z.object({ volume: z.object({ name: text, size: number, status: text, attached: textOrEmpty }) });

export async function listVolumes(api: LunanodeClient): Promise<ListedVolume[]> {
  return (await api.send("volume/list", {}, volumes)).map(({ id, identification, name, region }) => ({
    id,
    stamp: identification || undefined,
    region: region.toLowerCase(),
    ...maybeEscaped({ name }),
  }));
}

/** Uses `volume/info`, because the statuses in the list do not show whether a volume is ready. */
export async function readVolume(api: LunanodeClient, id: string): Promise<VolumeInfo> {
  const { name, size, status, attached } = (await api.send("volume/info", { volume_id: id }, infoReply)).volume;
  return { ...maybeEscaped({ name }), sizeGb: size, status: status.toLowerCase(), attached };
}

export function isSteady({ name, status }: VolumeInfo): boolean {
  if (!status.startsWith("error")) return status === "available" || status === "in-use";
  throw new HostkitError(
    "refused",
    `LunaNode reports the volume ${name} in the state ${status}.\nLook at it in the panel.`,
  );
}

/** A volume stays in use for a while after its VM has gone, so that is waited out before it counts as attached. */
export async function untilVolumeIsFree(api: LunanodeClient, run: Waiter, id: string): Promise<void> {
  const read = (): Promise<VolumeInfo> => readVolume(api, id);
  const obstacle = async (): Promise<string> => statusIs((await read()).status);
  const isReady = (): Promise<VolumeInfo | false> => read().then((volume) => isSteady(volume) && volume);
  const steady = await run.waitFor(`volume ${id} to be ready`, isReady, { obstacle });
  if (steady.status === "available") return;
  const remedy =
    "Unmount it, and remove its VolumeAttachment or detach it in the panel. A boot volume is free once its VM is deleted.";
  const subject = `The volume "${steady.name}" (${id})`;
  const hold: Hold = { subject, remedy, region: undefined, holds: (vm) => vm.volumeIds.includes(id) };
  const requireUnheld = watchForHolders(api, hold);
  const isFree = async (): Promise<boolean> => {
    const { status } = await read();
    if (status === "in-use") await requireUnheld();
    return status === "available";
  };
  const advice = `It is attached to the VM ${steady.attached}. ${remedy}`;
  await run
    .waitFor(`volume ${id} to be free`, isFree, { seconds: 60, obstacle, advice })
    .catch((error: unknown) => blamingHolders(api, hold, error));
}
