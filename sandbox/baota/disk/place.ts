import fs from "node:fs";
import { posix } from "node:path";
import { raise } from "../exception";
import { type Access, readAccess, writeAccess } from "./access";
import type { AttributeTable } from "./attributes";
import { isSystemPath } from "./layout";
import * as real from "./real-file";

export type Kind = "file" | "directory" | "link";
export type Content = Iterable<Buffer> | AsyncIterable<Buffer>;

export interface Info {
  kind: Kind;
  size: number;
  /** Unix seconds. */
  mtime: number;
  owner: string;
  mode: number;
  immutable: boolean;
}

export const DEFAULT_MODES: Record<Kind, number> = { file: 0o644, directory: 0o755, link: 0o777 };

/** What a place needs of the disk that it is on. */
interface Volume {
  readonly realRoot: string;
  readonly carriesOwners: boolean;
  readonly attributes: AttributeTable;
  at(path: string): Place;
  entryAt(path: string): Place;
  breathe(): Promise<void>;
}

/** A path of the panel whose folders are free of links. Nothing need exist there. */
export class Place {
  constructor(
    readonly disk: Volume,
    readonly path: string,
  ) {}

  /** Use it only through `real-file.ts`. */
  get realPath(): string {
    return this.disk.realRoot + (this.path === "/" ? "" : this.path);
  }

  get name(): string {
    return posix.basename(this.path);
  }

  get parent(): Place {
    return new Place(this.disk, posix.dirname(this.path));
  }

  child(name: string): Place {
    if (name.includes("\0") || name.includes("/") || name === "..") raise(`invalid file name ${name}`);
    return new Place(this.disk, this.path === "/" ? `/${name}` : `${this.path}/${name}`);
  }

  children(): Place[] {
    return real
      .pinned(this.realPath, (path) => fs.readdirSync(path))
      .sort()
      .map((name) => this.child(name));
  }

  contains(other: Place): boolean {
    return this.path === "/" || `${other.path}/`.startsWith(`${this.path}/`);
  }

  info(): Info | undefined {
    const stats = real.statsOf(this.realPath);
    if (!stats) return undefined;
    const { immutable = false, ...noted } = this.disk.attributes.get(this.path);
    const access = readAccess(stats, noted, this.disk.carriesOwners);
    return { kind: kindOf(stats), size: stats.size, mtime: Math.floor(stats.mtimeMs / 1000), ...access, immutable };
  }

  requireInfo(): Info {
    return this.info() ?? raise(`No such file or directory: '${this.path}'`);
  }

  kind(): Kind | undefined {
    const stats = real.statsOf(this.realPath);
    return stats && kindOf(stats);
  }

  exists(): boolean {
    return this.kind() !== undefined;
  }

  linkTarget(): string | undefined {
    return this.kind() === "link" ? real.inPinnedFolder(this.realPath, (path) => fs.readlinkSync(path)) : undefined;
  }

  followed(): Place {
    return this.kind() === "link" ? this.disk.at(this.path) : this;
  }

  /** As `chown` and `chmod`, which have no effect on an immutable file. */
  setAccess(access: Access): void {
    const stats = real.statsOf(this.realPath);
    if (!stats || this.disk.attributes.get(this.path).immutable) return;
    writeAccess(this.realPath, stats, access, this.disk.carriesOwners);
    this.disk.attributes.update(this.path, access);
  }

  setImmutable(immutable: boolean): void {
    if (this.exists()) this.disk.attributes.update(this.path, { immutable });
  }

  /** Empty if there is no such file. */
  text(): string {
    const file = this.followed();
    return file.kind() === "file" ? file.bytes().toString() : "";
  }

  bytes(): Buffer {
    return real.closing(this.open("r"), (fd) => fs.readFileSync(fd));
  }

  content(size = this.requireInfo().size): Content {
    return size <= real.SMALL_FILE_BYTES ? [this.bytes()] : real.readStream(this);
  }

  write(data: string | Buffer, flag: "w" | "a" = "w"): void {
    real.closing(this.open(flag), (fd) => fs.writeFileSync(fd, data));
  }

  writeWithParents(data: string | Buffer): void {
    this.parent.makeDirectories();
    this.write(data);
  }

  open(flag: real.OpenFlag): number {
    const isNew = flag !== "r" && this.prepareWrite();
    const fd = real.openFile(this.realPath, flag);
    if (isNew) fs.fchmodSync(fd, DEFAULT_MODES.file);
    return fd;
  }

  makeDirectories(): void {
    if (this.kind() === "directory") return;
    this.parent.makeDirectories();
    this.prepareWrite();
    real.inPinnedFolder(this.realPath, (path) => fs.mkdirSync(path));
    this.setAccess({ mode: DEFAULT_MODES.directory });
  }

  makeLink(target: string): void {
    if (target.includes("\0")) raise("invalid link target");
    this.prepareWrite();
    real.inPinnedFolder(this.realPath, (path) => fs.symlinkSync(target, path));
  }

  moveTo(destination: Place): void {
    this.refuseIfProtected();
    destination.refuseIfProtected();
    real.inPinnedFolder(this.realPath, (from) =>
      real.inPinnedFolder(destination.realPath, (to) => fs.renameSync(from, to)),
    );
    this.disk.attributes.move(this.path, destination.path);
  }

  /** Removes a file, a link or an empty folder. */
  remove(): void {
    this.refuseIfProtected();
    real.inPinnedFolder(this.realPath, this.kind() === "directory" ? fs.rmdirSync : fs.unlinkSync);
    this.disk.attributes.remove(this.path);
  }

  /** Tells whether the name is free. */
  private prepareWrite(): boolean {
    this.refuseIfProtected();
    if (this.exists()) return false;
    // A test or a command may have removed an earlier file of this name.
    this.disk.attributes.remove(this.path);
    return true;
  }

  private refuseIfProtected(): void {
    if (isSystemPath(this.path)) raise(`Read-only file system: '${this.path}'`);
    if (this.disk.attributes.get(this.path).immutable && this.exists())
      raise(`Operation not permitted: '${this.path}'`);
  }
}

function kindOf(stats: fs.Stats): Kind {
  if (stats.isSymbolicLink()) return "link";
  return stats.isDirectory() ? "directory" : "file";
}

export function octal(mode: number): string {
  return mode.toString(8).padStart(3, "0");
}
