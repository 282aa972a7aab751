// What LunaNode says of volume snapshots. No reply is on record, so each likely name of a field is read.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { optionalNumber, textOrEmpty } from "../../../provider/clients/replies";
import { maybeEscaped } from "../../../provider/declaration";
import { isKind, readvised } from "../../../provider/errors";
import { firstFew } from "../../../provider/text/lists";
import { listUnder } from "../shared";

export interface ListedSnapshot {
  id: string;
  name: string;
  aka: { name: string[] };
  region: string;
  sizeGb: number | undefined;
  volumeId: string | undefined;
  /** Empty if the list has none. */
  status: string;
}

const snapshotRows = listUnder(
  "snapshots",
  z
    .object({
      id: textOrEmpty,
      snapshot_id: textOrEmpty,
      name: textOrEmpty,
      label: textOrEmpty,
      volume_id: textOrEmpty,
      size: optionalNumber.catch(undefined),
      status: textOrEmpty,
    })
    .refine((row) => row.id || row.snapshot_id, "has no id"),
  { anyWrapper: true },
);

export async function listSnapshots(api: LunanodeClient, region: string): Promise<ListedSnapshot[]> {
  return (await api.send("volume/snapshot-list", { region }, snapshotRows)).map((row) => ({
    id: row.snapshot_id || row.id,
    ...maybeEscaped({ name: row.name || row.label }),
    region,
    sizeGb: row.size,
    volumeId: row.volume_id || undefined,
    status: row.status.toLowerCase(),
  }));
}

/** Adds to a refused volume delete the snapshots that may block it. A snapshot with no listed volume is included. */
export async function blamingSnapshots(
  api: LunanodeClient,
  volume: { id: string; region: string },
  error: unknown,
): Promise<unknown> {
  if (!isKind(error, "refused")) return error;
  const suspects = (await listSnapshots(api, volume.region).catch(() => []))
    .filter(({ volumeId = volume.id }) => volumeId === volume.id)
    .map(({ id, name }) => `"${name}" (${id})`);
  if (suspects.length === 0) return error;
  return readvised(
    error,
    `A volume that has a snapshot may not be deleted, and ${volume.region} has: ${firstFew(suspects)}.\n` +
      "Remove this volume's VolumeSnapshot too, or keep the volume.",
  );
}
