// Long lists that are kept on the server, such as the index of an archive.
import { gunzipSync, gzipSync } from "node:zlib";
import type { RemoteFiles } from "../../files/remote-files";

/** The panel reads only the end of a text file of over 3 MiB. */
const PART_LENGTH = 2_000_000;

/** Stores a long list as compressed text, and returns how many files that took. */
export async function saveList({ files }: { files: RemoteFiles }, path: string, list: unknown): Promise<number> {
  const text = gzipSync(JSON.stringify(list)).toString("base64");
  const parts = Math.ceil(text.length / PART_LENGTH);
  for (let part = 0; part < parts; part++) {
    await files.writeText(`${path}.${part}.txt`, text.slice(part * PART_LENGTH, (part + 1) * PART_LENGTH));
  }
  return parts;
}

/** Returns nothing if the list is missing or damaged. */
export async function readList<T>(
  { files }: { files: RemoteFiles },
  path: string,
  parts: number,
): Promise<T | undefined> {
  const texts = await Promise.all(Array.from({ length: parts }, (_, part) => files.readText(`${path}.${part}.txt`)));
  try {
    return JSON.parse(gunzipSync(Buffer.from(texts.join(""), "base64")).toString());
  } catch {
    return undefined;
  }
}
