// A server's files, with no opinion on how a refusal is worded.
import { posix } from "node:path";
import type { Panel } from "./call";
import type { FileEntry, GameServer } from "./state";

export const MIB = 1024 * 1024;

export function pathOf(...parts: unknown[]): string {
  return posix.resolve("/", posix.join("/", ...parts.map((part) => String(part ?? ""))));
}

/** `undefined` for a folder, and for what is not there. */
export function sizeOf(entry: FileEntry | undefined): number | undefined {
  return entry?.content?.length ?? entry?.spilled?.size;
}

export function isFile(entry: FileEntry | undefined): boolean {
  return sizeOf(entry) !== undefined;
}

export function bytesOf(panel: Panel, entry: FileEntry | undefined): Buffer | undefined {
  return entry?.content ?? (entry?.spilled && panel.spill.get(entry.spilled.sha256));
}

export function usedBytes({ files }: GameServer): number {
  return [...files.values()].reduce((sum, entry) => sum + (sizeOf(entry) ?? 0), 0);
}

export function isBelowFile(server: GameServer, path: string): boolean {
  const parent = posix.dirname(path);
  return path !== "/" && (isFile(server.files.get(parent)) || isBelowFile(server, parent));
}

export type Obstacle = "folder" | "belowFile" | "full";

/** Why a file of this size cannot be written there, if it cannot. */
export function obstacleTo(server: GameServer, path: string, size: number): Obstacle | undefined {
  const existing = server.files.get(path);
  if (existing && !isFile(existing)) return "folder";
  if (isBelowFile(server, path)) return "belowFile";
  const growth = size - (sizeOf(existing) ?? 0);
  return server.diskMb > 0 && usedBytes(server) + growth > server.diskMb * MIB ? "full" : undefined;
}

export function putFolder(server: GameServer, path: string, at: number): void {
  if (server.files.has(path)) return;
  if (path !== "/") putFolder(server, posix.dirname(path), at);
  server.files.set(path, { mode: "755", modifiedAt: at });
}

/** Makes the folders above it, and keeps the mode of a file that was there. */
export function putFile(panel: Panel, server: GameServer, path: string, content: Buffer, at: number): void {
  putFolder(server, posix.dirname(path), at);
  const held =
    content.length > (server.spillAboveBytes ?? Infinity) ? { spilled: panel.spill.put(content) } : { content };
  server.files.set(path, { ...held, mode: server.files.get(path)?.mode ?? "644", modifiedAt: at });
}

/** A write that came from outside. Nothing is stored if there is an obstacle. */
export function receiveFile(
  panel: Panel,
  server: GameServer,
  action: "write" | "upload",
  path: string,
  content: Buffer,
): Obstacle | undefined {
  const obstacle = obstacleTo(server, path, content.length);
  if (obstacle) return obstacle;
  const at = panel.world.clock.now();
  server.fileChanges.push({ action, path, at });
  putFile(panel, server, path, content, at);
  return undefined;
}

function takeTree({ files }: GameServer, top: string): [string, FileEntry][] {
  const tree = [...files].filter(([path]) => path === top || path.startsWith(`${top}/`));
  for (const [path] of tree) files.delete(path);
  return tree;
}

export function removeTree(server: GameServer, path: string, at: number): void {
  if (takeTree(server, path).length > 0) server.fileChanges.push({ action: "delete", path, at });
}

/** What is moved keeps its times. */
export function moveTree(server: GameServer, from: string, to: string, at: number): void {
  putFolder(server, posix.dirname(to), at);
  for (const [path, entry] of takeTree(server, from)) server.files.set(to + path.slice(from.length), entry);
  server.fileChanges.push({ action: "rename", path: to, from, at });
}
