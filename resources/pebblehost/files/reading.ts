// Pterodactyl reports a missing file like any other fault, so only a listing can prove that a file is absent.
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import { HostkitError } from "../../../provider/errors";
import { listOf } from "../replies";
import type { GameServer } from "../server/attributes";

/** The most that the panel reads back. */
export const MAX_READ_BYTES = 4 * 1024 * 1024;

const entries = listOf(
  z
    .object({
      name: text,
      size: optionalNumber,
      mime: textOrEmpty,
      mimetype: textOrEmpty,
      modified: textOrEmpty,
      modified_at: textOrEmpty,
    })
    .transform(({ name, size, mime, mimetype, modified, modified_at }) => ({
      name,
      size,
      modified: modified_at || modified,
      isFolder: (mime || mimetype) === "inode/directory",
    })),
);

export type Entry = z.output<typeof entries>[number];

export function folderAt(names: string[]): string {
  return `/${names.join("/")}`;
}

export function listFolder(
  api: PebblehostClient,
  server: GameServer,
  names: string[],
  attempts?: number,
): Promise<Entry[]> {
  return api.send("GET", `${server.path}/files/list`, { query: { directory: folderAt(names) }, attempts }, entries);
}

/** The entries along a path, from the top, as far as they exist. */
export async function walk(api: PebblehostClient, server: GameServer, names: string[]): Promise<Entry[]> {
  const found: Entry[] = [];
  for (const [depth, name] of names.entries()) {
    const entry = (await listFolder(api, server, names.slice(0, depth))).find((it) => it.name === name);
    if (entry) found.push(entry);
    if (!entry?.isFolder) break;
  }
  return found;
}

/** Raw content has no envelope to show truncation, so it must match the listed size or a second reading. */
export async function readBytes(
  api: PebblehostClient,
  server: GameServer,
  path: string,
  size?: number,
): Promise<Buffer> {
  let previous: Buffer | undefined;
  for (let attempt = 0; attempt < 3; attempt++) {
    const request = { query: { file: `/${path}` }, raw: true };
    const bytes = await api.send<Buffer>("GET", `${server.path}/files/contents`, request);
    if (bytes.length === size || previous?.equals(bytes)) return bytes;
    previous = bytes;
  }
  throw new HostkitError("garbled", `${path} was different each time it was read.\nSomething is writing to it.`);
}
