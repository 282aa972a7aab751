import fs from "node:fs";
import { posix } from "node:path";
import { raise } from "../exception";
import type { Attributes, AttributeTable } from "./attributes";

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
/** Up to this size, one blocking call is far quicker than a stream and holds nothing up for long. */
export const SMALL_FILE_BYTES = 256 * 1024;

/** What a place needs of the disk that it is on. */
interface Volume {
  readonly realRoot: string;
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

  get realPath(): string {
    return this.disk.realRoot + this.path;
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
    return fs
      .readdirSync(this.realPath)
      .sort()
      .map((name) => this.child(name));
  }

  contains(other: Place): boolean {
    return this.path === "/" || `${other.path}/`.startsWith(`${this.path}/`);
  }

  info(): Info | undefined {
    const stats = this.stats();
    if (!stats) return undefined;
    const kind = kindOf(stats);
    const { owner = "root", mode = DEFAULT_MODES[kind], immutable = false } = this.disk.attributes.get(this.path);
    return { kind, size: stats.size, mtime: Math.floor(stats.mtimeMs / 1000), owner, mode, immutable };
  }

  requireInfo(): Info {
    return this.info() ?? raise(`No such file or directory: '${this.path}'`);
  }

  kind(): Kind | undefined {
    const stats = this.stats();
    return stats && kindOf(stats);
  }

  exists(): boolean {
    return this.kind() !== undefined;
  }

  linkTarget(): string | undefined {
    if (this.kind() !== "link") return undefined;
    return (
      this.disk.attributes.get(this.path).linkTarget ?? fs.readlinkSync(this.realPath).replace(this.disk.realRoot, "")
    );
  }

  followed(): Place {
    return this.kind() === "link" ? this.disk.at(this.path) : this;
  }

  /** As `chown` and `chmod`, which have no effect on an immutable file. */
  setAccess(access: Pick<Attributes, "owner" | "mode">): void {
    if (!this.disk.attributes.get(this.path).immutable) this.disk.attributes.update(this.path, access);
  }

  setImmutable(immutable: boolean): void {
    if (this.exists()) this.disk.attributes.update(this.path, { immutable });
  }

  /** Empty if there is no such file. */
  text(): string {
    const file = this.followed();
    return file.kind() === "file" ? fs.readFileSync(file.realPath, "utf8") : "";
  }

  content(size = this.requireInfo().size): Content {
    return size <= SMALL_FILE_BYTES ? [fs.readFileSync(this.realPath)] : fs.createReadStream(this.realPath);
  }

  write(data: string | Buffer, flag: "w" | "a" = "w"): void {
    fs.writeFileSync(this.writablePath(), data, { flag });
  }

  writeWithParents(data: string | Buffer): void {
    this.parent.makeDirectories();
    this.write(data);
  }

  /** The real path, for code that opens the file itself. */
  writablePath(): string {
    this.refuseIfImmutable();
    const kind = this.kind();
    if (kind === "link") raise(`'${this.path}' is a link`);
    // A test may have removed an earlier file of this name directly.
    if (!kind) this.disk.attributes.remove(this.path);
    return this.realPath;
  }

  makeDirectories(): void {
    if (this.kind() === "directory") return;
    this.parent.makeDirectories();
    fs.mkdirSync(this.writablePath());
  }

  /** The real link points inside the temporary folder, whatever the target says. */
  makeLink(target: string): void {
    if (target.includes("\0")) raise("invalid link target");
    fs.symlinkSync(this.disk.realRoot + posix.resolve(this.parent.path, target), this.writablePath());
    this.disk.attributes.update(this.path, { linkTarget: target });
  }

  moveTo(destination: Place): void {
    this.refuseIfImmutable();
    destination.refuseIfImmutable();
    fs.renameSync(this.realPath, destination.realPath);
    this.disk.attributes.move(this.path, destination.path);
  }

  /** Removes a file, a link or an empty folder. */
  remove(): void {
    this.refuseIfImmutable();
    if (this.kind() === "directory") fs.rmdirSync(this.realPath);
    else fs.unlinkSync(this.realPath);
    this.disk.attributes.remove(this.path);
  }

  private refuseIfImmutable(): void {
    if (this.disk.attributes.get(this.path).immutable && this.exists())
      raise(`Operation not permitted: '${this.path}'`);
  }

  private stats(): fs.Stats | undefined {
    const { realPath } = this;
    try {
      return fs.lstatSync(realPath, { throwIfNoEntry: false });
    } catch {
      // The name is too long, or a file stands where a folder should.
      return undefined;
    }
  }
}

function kindOf(stats: fs.Stats): Kind {
  if (stats.isSymbolicLink()) return "link";
  return stats.isDirectory() ? "directory" : "file";
}

export function octal(mode: number): string {
  return mode.toString(8).padStart(3, "0");
}
