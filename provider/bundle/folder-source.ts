import { closeSync, existsSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { relative, sep } from "node:path";
import { breather, Census, type Filter, isLitter, refuseEntry, type Source } from "./source";

const CHUNK_BYTES = 256 * 1024;

export function* fileChunks(file: string, size: number, start = 0, chunkBytes = CHUNK_BYTES): Generator<Buffer> {
  const descriptor = openSync(file, "r");
  try {
    for (let done = 0; done < size;) {
      const chunk = Buffer.allocUnsafe(Math.min(size - done, chunkBytes));
      const length = readSync(descriptor, chunk, 0, chunk.length, start + done);
      if (length === 0) return;
      done += length;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** A link is deployed as a copy of its target, which must lie inside the source and not around the link. */
function linkTarget(root: string, link: string, path: string, enclosing: string[]): string {
  if (!existsSync(link)) refuseEntry(path, "it is a link to nothing. Remove or exclude it");
  const target = realpathSync(link);
  const inside = target.startsWith(root + sep) && !isLitter(relative(root, target).replaceAll(sep, "/"));
  if (!inside && target !== root) refuseEntry(path, "it is a link that leads out of the source. Copy or exclude it");
  if (enclosing.includes(target)) refuseEntry(path, "it is a link to a folder that holds it. Exclude it");
  return target;
}

export async function folderSource(folder: string, excluded: Filter): Promise<Source> {
  const root = realpathSync(folder);
  const census = new Census();
  const elsewhere = new Map<string, string>();
  const breathe = breather();

  async function visit(directory: string, prefix: string, enclosing: string[]): Promise<void> {
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      // macOS stores accented names decomposed, and the content must not depend on the machine.
      const path = prefix + entry.name.normalize("NFC");
      if (isLitter(path) || excluded(path)) continue;
      const named = directory + sep + entry.name;
      const file = entry.isSymbolicLink() ? linkTarget(root, named, path, enclosing) : named;
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile() && !stats?.isDirectory())
        refuseEntry(path, "it is not a plain file with a UTF-8 name. Exclude it");
      census.add(path, stats.isFile() ? stats.size : undefined);
      if (stats.isDirectory()) await visit(file, `${path}/`, [...enclosing, file]);
      else if (file !== root + sep + path) elsewhere.set(path, file);
    }
    await breathe();
  }

  await visit(root, "", [root]);
  const { sizes } = census;
  return { sizes, read: (path) => fileChunks(elsewhere.get(path) ?? root + sep + path, sizes.get(path) ?? 0) };
}
