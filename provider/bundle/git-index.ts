// Reads what git tracks from its index file, so that no git binary is needed. `man gitformat-index` has the format.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";

/** A tracked path that need not be a plain file on disk. */
export interface Tracked {
  /** From the top of the working tree. */
  path: string;
  kind: "file" | "folder" | "link" | "submodule";
  /** A sparse checkout leaves it out. */
  skipped: boolean;
  /** The id of its content. */
  id: string;
}

const KINDS: Record<number, Tracked["kind"]> = { 0o04: "folder", 0o12: "link", 0o16: "submodule" };
/** `DIRC`, then version 2, 3 or 4. */
const KNOWN_HEADER = /^444952430000000[234]$/;
const HEADER_BYTES = 12;
const MODE_AT = 24;
const ID_AT = 40;
const HAS_MORE_FLAGS = 0x4000;
const SKIP_WORKTREE = 0x4000;

/** It is empty for a file that is missing or that we may not read. */
export function contentIfAny(file: string): Buffer {
  try {
    return statSync(file, { throwIfNoEntry: false }) ? readFileSync(file) : Buffer.alloc(0);
  } catch {
    return Buffer.alloc(0);
  }
}

function* entriesOf(index: Buffer, idBytes: number): Generator<Tracked> {
  const [version, count] = [index.readUInt32BE(4), index.readUInt32BE(8)];
  // One character for each byte, since version 4 counts the bytes that a name shares with the one before it.
  let name = "";
  for (let done = 0, start = HEADER_BYTES; done < count; done++) {
    const flagsAt = start + ID_AT + idBytes;
    const hasMoreFlags = (index.readUInt16BE(flagsAt) & HAS_MORE_FLAGS) !== 0;
    let at = flagsAt + (hasMoreFlags ? 4 : 2);
    let dropped = version === 4 ? -1 : name.length;
    for (let goesOn = version === 4; goesOn; at++) {
      dropped = (dropped + 1) * 128 + (index.readUInt8(at) & 127);
      goesOn = index.readUInt8(at) > 127;
    }
    const end = index.indexOf(0, at);
    if (end < 0) return;
    name = name.slice(0, name.length - dropped) + index.toString("latin1", at, end);

    const kind = KINDS[index.readUInt32BE(start + MODE_AT) >>> 12] ?? "file";
    const skipped = hasMoreFlags && (index.readUInt16BE(flagsAt + 2) & SKIP_WORKTREE) !== 0;
    if (skipped || kind !== "file") {
      const path = Buffer.from(name, "latin1").toString().replace(/\/$/, "");
      yield { path, kind, skipped, id: index.toString("hex", start + ID_AT, flagsAt) };
    }
    start = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
  }
}

export const textOf = (...path: string[]): string => String(contentIfAny(join(...path))).trim();

/** In a submodule and in a second working tree, `.git` is a file that names the real folder. Working trees share `common`. */
export function gitFoldersOf(top: string): { own: string; common: string } {
  const own = resolve(top, /^gitdir: (.*)/.exec(textOf(top, ".git"))?.[1] ?? ".git");
  return { own, common: resolve(own, textOf(own, "commondir")) };
}

/** The links, submodules and skipped paths of a working tree. An index that we cannot read has none. */
export function trackedIn(top: string): Tracked[] {
  const { own: gitFolder, common } = gitFoldersOf(top);
  const config = textOf(common, "config");
  const index = contentIfAny(join(gitFolder, "index"));
  if (!KNOWN_HEADER.test(index.toString("hex", 0, 8))) return [];
  try {
    return [...entriesOf(index, /objectformat\s*=\s*sha256/i.test(config) ? 32 : 20)];
  } catch {
    return [];
  }
}

export function isContentOf({ id }: Tracked, content: Buffer): boolean {
  const hash = createHash(id.length === 64 ? "sha256" : "sha1");
  return hash.update(`blob ${content.length}\0`).update(content).digest("hex") === id;
}
