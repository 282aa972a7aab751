import { type Kind, octal, type Place } from "./place";
import { hashFile, walk } from "./tree";

export interface SnapshotEntry {
  kind: Kind;
  owner: string;
  /** Such as `644`. */
  mode: string;
  /** Of a file's content. */
  sha256?: string;
  /** Of a link. */
  target?: string;
  immutable?: true;
}

export type Snapshot = Record<string, SnapshotEntry>;

/** Makes what a snapshot lists, over whatever is there. */
export function restore(folder: Place, entries: Snapshot, contentOf: (relative: string) => string | Buffer): void {
  for (const [relative, { kind, owner, mode, target = "", immutable }] of Object.entries(entries)) {
    const place = folder.disk.entryAt(`${folder.path}/${relative}`);
    place.parent.makeDirectories();
    if (kind === "directory") place.makeDirectories();
    else if (kind === "link") place.makeLink(target);
    else place.write(contentOf(relative));
    place.setAccess({ owner, mode: parseInt(mode, 8) });
    place.setImmutable(immutable === true);
  }
}

export async function snapshot(folder: Place): Promise<Snapshot> {
  folder.requireInfo();
  const entries: [string, SnapshotEntry][] = [];
  for await (const { place, info, relative } of walk(folder)) {
    const entry: SnapshotEntry = { kind: info.kind, owner: info.owner, mode: octal(info.mode) };
    if (info.kind === "file") [entry.sha256] = await hashFile(place, ["sha256"]);
    if (info.kind === "link") entry.target = place.linkTarget();
    if (info.immutable) entry.immutable = true;
    if (relative) entries.push([relative, entry]);
  }
  return Object.fromEntries(entries);
}
