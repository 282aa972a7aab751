import { createHash } from "node:crypto";

/** A file, a link, or with an empty `sha1`, a folder. SHA-1 is what a panel can compute for comparison. */
export interface Item {
  size: number;
  sha1: string;
  /** A link's target. */
  link?: string;
}

/** Everything in a tree by its relative path, each folder included. */
export type Manifest = Map<string, Item>;

export const FOLDER: Item = { size: 0, sha1: "" };

export function isFolder(item: Item): boolean {
  return item.sha1 === "";
}

export function isFile(item: Item): boolean {
  return !isFolder(item) && item.link === undefined;
}

export function linkItem(target: string): Item {
  return { size: 0, sha1: `-> ${target.normalize("NFC")}`, link: target };
}

export function fileItem(content: Buffer): Item {
  return { size: content.length, sha1: createHash("sha1").update(content).digest("hex") };
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

/** The folders that a relative path lies in, the nearest first. */
export function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === "" ? [] : [parent, ...ancestorsOf(parent)];
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

/** Those of the paths that lie inside none of the others. */
export function topmost(paths: Iterable<string>): string[] {
  const all = new Set(paths);
  return [...all].filter((path) => !ancestorsOf(path).some((folder) => all.has(folder)));
}

/** What a preview shows of a tree, and all that state keeps of it. */
export interface Content {
  /** How many files there are. */
  files: number;
  /** Their size in all. */
  bytes: number;
  /** How many symbolic links there are. State from 0.1.0 lacks it. */
  links?: number;
  /** A digest of their names and content. */
  hash: string;
  /** A digest of which of them are private or executable. State from 0.2.0 or earlier lacks it. */
  modes?: string;
}

export function summarise(manifest: Manifest): Content {
  const hash = createHash("sha256");
  const content = { files: 0, bytes: 0, links: 0 };
  // Machines spell an accented name differently, and the content must not depend on the machine.
  const composed = [...manifest].map(([path, item]) => ({ path: path.normalize("NFC"), item }));
  for (const { path, item } of composed.sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)))) {
    hash.update(`${path}\0${item.sha1}\n`);
    content.files += Number(isFile(item));
    content.links += Number(item.link !== undefined);
    content.bytes += item.size;
  }
  return { ...content, hash: hash.digest("hex").slice(0, 16) };
}

export function filesOf(manifest: Manifest): string[] {
  return [...manifest].filter(([, item]) => isFile(item)).map(([path]) => path);
}

/** What lies in these paths, and the folders that lead to them. */
export function within(manifest: Manifest, paths: readonly string[]): Manifest {
  const inside = [...manifest].filter(([path]) => paths.some((part) => isWithin(path, part)));
  return new Map([...paths.flatMap(ancestorsOf).map((folder) => [folder, FOLDER] as const), ...inside]);
}

export function without(manifest: Manifest, paths: readonly string[]): Manifest {
  const gone = new Set(paths);
  const stays = (path: string): boolean => !gone.has(path) && !ancestorsOf(path).some((folder) => gone.has(folder));
  return gone.size === 0 ? manifest : new Map([...manifest].filter(([path]) => stays(path)));
}

export function sizeInWords(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** How the files and links of one tree differ from those of another. */
export function fileChanges(before: Manifest, after: Manifest): Record<"added" | "changed" | "removed", string[]> {
  const pathsIn = (manifest: Manifest): string[] =>
    [...manifest].filter(([, item]) => !isFolder(item)).map(([path]) => path);
  const has = (manifest: Manifest, path: string): boolean => !isFolder(manifest.get(path) ?? FOLDER);
  return {
    added: pathsIn(after).filter((path) => !has(before, path)),
    changed: pathsIn(after).filter((path) => has(before, path) && before.get(path)?.sha1 !== after.get(path)?.sha1),
    removed: pathsIn(before).filter((path) => !has(after, path)),
  };
}
