// Changes to a game server's files.
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { isKind } from "../../../provider/errors";
import type { GameServer } from "../server/attributes";
import { folderAt, walk } from "./reading";
import { uploadEmptyFile } from "./node";

export interface Upload {
  size: number;
  /** Called anew for each attempt. */
  chunks(): Iterable<Buffer> | AsyncIterable<Buffer>;
}

export const uploadOf = (bytes: Buffer): Upload => ({ size: bytes.length, chunks: () => [bytes] });

/** Overwrites in place. */
export async function writeFile(
  api: PebblehostClient,
  server: GameServer,
  path: string,
  content: string | Upload,
): Promise<void> {
  const [isEmpty, payload] =
    typeof content === "string" ? [content === "", { body: content }] : [content.size === 0, { stream: content }];
  try {
    await api.send("POST", `${server.path}/files/write`, { query: { file: `/${path}` }, ...payload, repeatable: true });
  } catch (error) {
    // Wings 1.11 takes an empty file only as an upload.
    if (!isEmpty || !isKind(error, "refused") || error.details.status !== 400) throw error;
    await uploadEmptyFile(api, server, path);
  }
}

export function makeFolder(api: PebblehostClient, server: GameServer, names: string[]): Promise<unknown> {
  const body = { root: folderAt(names.slice(0, -1)), name: names.at(-1) };
  return api.send("POST", `${server.path}/files/create-folder`, { body, repeatable: true });
}

/** Makes those of the folders along a path that are missing. Whether PebbleHost makes several at once is not known. */
export async function makeFolders(api: PebblehostClient, server: GameServer, names: string[]): Promise<void> {
  for (let depth = (await walk(api, server, names)).length; depth < names.length; depth++)
    await makeFolder(api, server, names.slice(0, depth + 1));
}

/** A folder goes with all that is in it. `files` are paths from the folder `root`. */
export async function deleteFiles(
  api: PebblehostClient,
  server: GameServer,
  root: string[],
  files: string[],
): Promise<void> {
  if (files.length > 0)
    await api.send("POST", `${server.path}/files/delete`, { body: { root: folderAt(root), files } });
}
