import { createHash } from "node:crypto";
import fs from "node:fs";
import { pipeline } from "node:stream/promises";
import { attempt } from "../exception";
import { endsWithSegments } from "../text";
import type { Info, Place } from "./place";
import { SMALL_FILE_BYTES } from "./real-file";

export interface Visit {
  place: Place;
  info: Info;
  /** The path from where the walk began, which is itself `""`. */
  relative: string;
}

/** Visits `start` and all under it, folders before their content. Following skips broken links and loops. */
export async function* walk(start: Place, { followLinks = false } = {}): AsyncGenerator<Visit> {
  const ahead = [{ place: start, relative: "", ancestors: [] as string[] }];
  for (let next; (next = ahead.pop());) {
    await start.disk.breathe();
    let { place } = next;
    let info = place.info();
    if (followLinks && info?.kind === "link") {
      info = (await attempt(() => (place = place.followed()))) ? place.info() : undefined;
    }
    if (!info || next.ancestors.includes(place.path)) continue;
    const children = info.kind === "directory" ? place.children() : [];
    yield { place, info, relative: next.relative };
    const ancestors = [...next.ancestors, place.path];
    const prefix = next.relative && `${next.relative}/`;
    for (const child of children.reverse()) ahead.push({ place: child, relative: prefix + child.name, ancestors });
  }
}

export async function removeTree(start: Place): Promise<void> {
  const places = [];
  for await (const { place } of walk(start)) places.push(place);
  for (const place of places.reverse()) {
    await start.disk.breathe();
    place.setImmutable(false);
    place.remove();
  }
}

export async function exceeds(starts: Place[], maxBytes: number, maxFiles: number): Promise<boolean> {
  if (maxBytes === Infinity && maxFiles === Infinity) return false;
  let bytes = 0;
  let files = 0;
  for (const start of starts) {
    for await (const { info } of walk(start)) {
      if (info.kind === "file") [bytes, files] = [bytes + info.size, files + 1];
      if (bytes > maxBytes || files > maxFiles) return true;
    }
  }
  return false;
}

export async function copyFile(source: Place, destination: Place, info = source.requireInfo()): Promise<void> {
  if (info.size <= SMALL_FILE_BYTES) destination.write(source.bytes());
  else if (source.path !== destination.path) {
    const copy = fs.createWriteStream("", { fd: destination.open("w") });
    await pipeline(async function* () {
      yield* source.content(info.size);
    }, copy);
  }
  destination.setAccess({ owner: info.owner, mode: info.mode });
}

/** Merges as the panel does: a link becomes a copy of its target, and a file that fails is passed over. */
export async function copyTree(source: Place, destination: Place, skips: string[]): Promise<void> {
  destination.parent.makeDirectories();
  const folders = new Map<string, Place>();
  for await (const { place, info, relative } of walk(source, { followLinks: true })) {
    if (destination.contains(place) && !destination.contains(source)) continue;
    if (skips.some((skip) => endsWithSegments(`${source.path}/${relative}`, skip))) continue;
    const slash = relative.lastIndexOf("/");
    await attempt(async () => {
      const folder = folders.get(relative.slice(0, Math.max(slash, 0)));
      const copy = relative ? folder?.child(relative.slice(slash + 1)).followed() : destination;
      if (!copy) return;
      if (info.kind === "file") return copyFile(place, copy, info);
      if (copy.kind() !== "directory") {
        copy.makeDirectories();
        copy.setAccess({ owner: info.owner, mode: info.mode });
      }
      folders.set(relative, copy);
    });
  }
}

/** Gives a tree to one owner. A link changes hands itself, unless it is followed. */
export async function setTreeAccess(
  start: Place,
  owner: string,
  modes: { file: number; directory: number },
  options?: { followLinks: boolean },
): Promise<void> {
  for await (const { place, info } of walk(start, options)) {
    place.setAccess(info.kind === "link" ? { owner } : { owner, mode: modes[info.kind] });
  }
}

export async function hashFile(file: Place, algorithms: string[]): Promise<string[]> {
  const hashes = algorithms.map((algorithm) => createHash(algorithm));
  for await (const chunk of file.content()) for (const hash of hashes) hash.update(chunk);
  return hashes.map((hash) => hash.digest("hex"));
}
