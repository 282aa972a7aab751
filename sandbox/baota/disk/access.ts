// Owner and mode live on the real file, where commands see them. The attribute table has what the host cannot carry.
import { chmodSync, chownSync, lchownSync, type Stats } from "node:fs";
import type { Attributes } from "./attributes";
import { inPinnedFolder, pinned } from "./real-file";

export type Access = Pick<Attributes, "owner" | "mode">;

/** From a range that neither distributions nor systemd hand out. */
export const WWW_UID = 60_917;
/** Stands for every owner that the server has no account for. */
const STRANGER_UID = WWW_UID + 1;
const UIDS = new Map([
  ["root", 0],
  ["www", WWW_UID],
]);

/** Root in a container may lack the right, or the uids. */
export function canCarryOwners(scratchFolder: string): boolean {
  if (process.platform !== "linux" || process.getuid?.() !== 0) return false;
  try {
    chownSync(scratchFolder, STRANGER_UID, STRANGER_UID);
    chownSync(scratchFolder, 0, 0);
    return true;
  } catch {
    return false;
  }
}

/** The panel is root, so a sandbox that is not keeps its own way in. */
function modeWithoutRoot(mode: number, stats: Stats): number {
  return mode | (stats.isDirectory() ? 0o700 : 0o600);
}

export function readAccess(stats: Stats, noted: Access, carriesOwners: boolean): Required<Access> {
  const mode = stats.isSymbolicLink() ? 0o777 : stats.mode & 0o7777;
  if (carriesOwners) {
    const account = [...UIDS].find(([, uid]) => uid === stats.uid)?.[0];
    return { owner: account ?? ((stats.uid === STRANGER_UID && noted.owner) || String(stats.uid)), mode };
  }
  const { owner = "root", mode: notedMode = mode } = noted;
  return { owner, mode: modeWithoutRoot(notedMode, stats) === mode ? notedMode : mode };
}

export function writeAccess(realPath: string, stats: Stats, { owner, mode }: Access, carriesOwners: boolean): void {
  if (owner !== undefined && carriesOwners) {
    const uid = UIDS.get(owner) ?? STRANGER_UID;
    if (stats.uid !== uid || stats.gid !== uid) inPinnedFolder(realPath, (path) => lchownSync(path, uid, uid));
  }
  if (mode === undefined || stats.isSymbolicLink()) return;
  pinned(realPath, (path) => chmodSync(path, carriesOwners ? mode : modeWithoutRoot(mode, stats)));
}
