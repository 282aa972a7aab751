import { createHash } from "node:crypto";

/** A file, or with an empty `sha1`, a folder. SHA-1 is what a panel can compute for comparison. */
export interface Item {
  size: number;
  sha1: string;
}

/** Everything in a tree by its relative path, each folder included. */
export type Manifest = Map<string, Item>;

export const FOLDER: Item = { size: 0, sha1: "" };

export function isFolder(item: Item): boolean {
  return item.sha1 === "";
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
  /** A digest of their names and content. */
  hash: string;
}

export function summarise(manifest: Manifest): Content {
  const hash = createHash("sha256");
  const content = { files: 0, bytes: 0 };
  for (const path of [...manifest.keys()].sort()) {
    const item = manifest.get(path) ?? FOLDER;
    hash.update(`${path}\0${item.sha1}\n`);
    content.files += isFolder(item) ? 0 : 1;
    content.bytes += item.size;
  }
  return { ...content, hash: hash.digest("hex").slice(0, 16) };
}

export function sizeInWords(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
