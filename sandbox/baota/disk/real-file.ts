// Links on disk hold the server's paths, and a command can put one in a folder's place at any moment.
// So every call on a real file goes through here, and the operating system is never left to follow one.
import * as fs from "node:fs";
import { basename, dirname, sep } from "node:path";
import { raise } from "../exception";

/** Up to this size, one blocking call is far quicker than a stream and holds nothing up for long. */
export const SMALL_FILE_BYTES = 256 * 1024;

const { O_APPEND, O_CREAT, O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_TRUNC, O_WRONLY } = fs.constants;
const O_PATH = 0o10000000;
const OPEN_FLAGS = { r: O_RDONLY, w: O_WRONLY | O_CREAT | O_TRUNC, a: O_WRONLY | O_CREAT | O_APPEND };
const HAS_PROC = process.platform === "linux" && fs.existsSync("/proc/self/fd");

export type OpenFlag = keyof typeof OPEN_FLAGS;

export interface Openable {
  /** The caller closes the descriptor. */
  open(flag: OpenFlag): number;
}

export function closing<Result>(fd: number, use: (fd: number) => Result): Result {
  try {
    return use(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Hands over a path that leads to this very file or folder, and through no link, for as long as `use` runs. */
export function pinned<Result>(realPath: string, use: (path: string) => Result, flags = 0): Result {
  const refuse = (): never => raise("a link has taken the place of a file or folder");
  // No command runs on such a system, so nothing comes between the check and the use.
  if (!HAS_PROC) return fs.realpathSync(realPath) === realPath.replaceAll("/", sep) ? use(realPath) : refuse();
  return closing(fs.openSync(realPath, O_PATH | flags), (fd) => {
    const path = `/proc/self/fd/${fd}`;
    return fs.readlinkSync(path) === realPath ? use(path) : refuse();
  });
}

/** As `pinned`, for calls that do not follow the last segment. That may be a link, or absent. */
export function inPinnedFolder<Result>(realPath: string, use: (path: string) => Result): Result {
  return pinned(dirname(realPath), (folder) => use(`${folder}/${basename(realPath)}`), O_DIRECTORY);
}

export function statsOf(realPath: string): fs.Stats | undefined {
  try {
    return inPinnedFolder(realPath, (path) => fs.lstatSync(path, { throwIfNoEntry: false }));
  } catch {
    // The name is too long, or its folder is missing or is no folder.
    return undefined;
  }
}

/** Opens nothing but a plain file: a named pipe would block the whole sandbox. */
export function openFile(realPath: string, flag: OpenFlag): number {
  const fd = inPinnedFolder(realPath, (path) => fs.openSync(path, OPEN_FLAGS[flag] | O_NOFOLLOW | O_NONBLOCK));
  return fs.fstatSync(fd).isFile() ? fd : closing(fd, () => raise("not a regular file"));
}

export function readStream(file: Openable, options?: { start: number; end: number }): fs.ReadStream {
  return fs.createReadStream("", { ...options, fd: file.open("r"), highWaterMark: SMALL_FILE_BYTES });
}
