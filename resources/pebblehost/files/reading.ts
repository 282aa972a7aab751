// How the panel reports a missing file is not known, so only a listing that lacks it counts.
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import { HostkitError } from "../../../provider/errors";
import { listOf } from "../replies";
import type { GameServer } from "../server/server";

const entries = listOf(
  z
    .object({ name: text, size: optionalNumber, mime: textOrEmpty, mimetype: textOrEmpty })
    .transform(({ name, size, mime, mimetype }) => ({
      name,
      size,
      isFolder: (mime || mimetype) === "inode/directory",
    })),
);

export type Entry = z.output<typeof entries>[number];

export function folderAt(names: string[]): string {
  return `/${names.join("/")}`;
}

/** The entries along a path, from the top, as far as they exist. */
export async function walk(api: PebblehostClient, server: GameServer, names: string[]): Promise<Entry[]> {
  const found: Entry[] = [];
  for (const [depth, name] of names.entries()) {
    const query = { directory: folderAt(names.slice(0, depth)) };
    const entry = (await api.send("GET", `${server.path}/files/list`, { query }, entries)).find(
      (it) => it.name === name,
    );
    if (!entry) break;
    found.push(entry);
  }
  return found;
}

/** A file comes without an envelope, so only its listed size, or a second reading, shows that it came whole. */
export async function readText(
  api: PebblehostClient,
  server: GameServer,
  path: string,
  size?: number,
): Promise<string> {
  let previous: Buffer | undefined;
  for (let attempt = 0; attempt < 3; attempt++) {
    const request = { query: { file: `/${path}` }, raw: true };
    const bytes = await api.send<Buffer>("GET", `${server.path}/files/contents`, request);
    if (bytes.length === size || previous?.equals(bytes)) return bytes.toString();
    previous = bytes;
  }
  throw new HostkitError("garbled", `${path} was different each time it was read.\nSomething is writing to it.`);
}
