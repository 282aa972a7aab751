import { closeSync, existsSync, openSync, readdirSync, readlinkSync, readSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { refuseAnnexLink } from "./checkout";
import type { Filter } from "./exclude";
import { refuseLeaving } from "./links";
import { parentOf } from "./manifest";
import { breather, SourceEntries, type EntryFault, isSystemFile, refuseEntry, type Source } from "./source";

const CHUNK_BYTES = 256 * 1024;

/** With `reused`, every chunk shares that buffer, and is valid only until the next is read. */
export function* fileChunks(file: string, size: number, start = 0, reused?: Buffer): Generator<Buffer> {
  const descriptor = openSync(file, "r");
  try {
    for (let done = 0; done < size;) {
      const chunk = reused ?? Buffer.allocUnsafe(Math.min(size - done, CHUNK_BYTES));
      const length = readSync(descriptor, chunk, 0, Math.min(size - done, chunk.length), start + done);
      if (length === 0) return;
      done += length;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The real path of something that need not exist. */
function realPathOf(path: string): string {
  return existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPathOf(dirname(path)), basename(path));
}

/** A link's target as a relative path within the source. `artisan storage:link`, for one, writes an absolute one. */
function targetOf(root: string, link: string, path: string): string {
  const written = readlinkSync(link);
  const portable = written.replaceAll(sep, "/");
  if (!isAbsolute(written) && posix.join(parentOf(path), portable).split("/")[0] !== "..") return portable;
  const destination = realPathOf(resolve(dirname(link), written));
  if (destination !== root && !destination.startsWith(root + sep)) refuseLeaving(path);
  return relative(dirname(link), destination).replaceAll(sep, "/") || ".";
}

export async function folderSource(
  folder: string,
  excluded: Filter,
  followLinks: boolean,
  fault?: EntryFault,
): Promise<Source> {
  const root = realpathSync(folder);
  const listing = new SourceEntries(fault);
  const breathe = breather();

  async function visit(prefix: string): Promise<void> {
    for (const entry of readdirSync(join(root, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (isSystemFile(path) || excluded(path, entry.isDirectory())) continue;
      const file = root + sep + path;
      if (entry.isSymbolicLink()) {
        refuseAnnexLink(root, path, followLinks);
        const target = targetOf(root, file, path);
        if (!followLinks) {
          listing.addLink(path, target);
          continue;
        }
      }
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile() && !stats?.isDirectory())
        refuseEntry(path, "it is not a plain file with a UTF-8 name. Exclude it");
      listing.add(path, stats.isFile() ? stats.size : undefined);
      if (process.platform !== "win32") listing.setMode(path, stats.mode);
      if (stats.isDirectory()) await visit(`${path}/`);
    }
    await breathe();
  }

  await visit("");
  const { sizes, links, modes } = listing;
  return { sizes, links, modes, read: (path) => fileChunks(root + sep + path, sizes.get(path) ?? 0) };
}
