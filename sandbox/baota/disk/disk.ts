import { execFile } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, realpathSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { raise } from "../exception";
import { canCarryOwners } from "./access";
import { AttributeTable, segments } from "./attributes";
import { SITES_FOLDER, STOP_FOLDER } from "./layout";
import { Place } from "./place";

const STOP_PAGE = "<!doctype html><title>Site stopped</title><h1>This site has been stopped by its administrator</h1>";
const MAX_LINKS = 40;
const TIME_SLICE_MS = 4;

/** The server's file system, inside a temporary folder that is made on first use. */
export class Disk {
  readonly attributes = new AttributeTable();
  /** Whether real files have the server's owners. Known once the folder is made. */
  carriesOwners = false;
  /** The files that the folder starts with. Writing them at once would make the folder for tests that never use it. */
  readonly initialFiles = new Map([[`${STOP_FOLDER}/index.html`, STOP_PAGE]]);
  private folder?: string;
  private isStopped = false;
  private sliceEndsAt = 0;

  get realRoot(): string {
    if (this.isStopped) raise("the server is shutting down");
    if (this.folder) return this.folder;
    // The outer folder has mode 700, which keeps the host's other users from all that commands make.
    this.folder = join(realpathSync(mkdtempSync(join(tmpdir(), "hostkit-baota-"))), "server");
    mkdirSync(this.folder);
    chmodSync(this.folder, 0o755);
    this.carriesOwners = canCarryOwners(this.folder);
    for (const path of [SITES_FOLDER, "/tmp"]) this.at(path).makeDirectories();
    this.at("/tmp").setAccess({ mode: 0o1777 });
    for (const [path, content] of this.initialFiles) this.at(path).writeWithParents(content);
    return this.folder;
  }

  /** What a path leads to, through every link. */
  at(path: string): Place {
    return this.resolve(path, true);
  }

  /** As `at`, but a link in the last segment is the link itself. */
  entryAt(path: string): Place {
    return this.resolve(path, false);
  }

  /** Long work calls this between small steps, so that both ports keep answering. */
  async breathe(): Promise<void> {
    if (this.isStopped) raise("the server is shutting down");
    if (performance.now() < this.sliceEndsAt) return;
    await nextTurn();
    this.sliceEndsAt = performance.now() + TIME_SLICE_MS;
  }

  stopWork(): void {
    this.isStopped = true;
  }

  async destroy(): Promise<void> {
    if (!this.folder) return;
    const outer = dirname(this.folder);
    const remove = (): Promise<void> => rm(outer, { recursive: true, force: true, maxRetries: 3 });
    await remove().catch(async () => {
      // Without root, a folder that a command has closed must be opened first.
      await new Promise((resolve) => execFile("chmod", ["-R", "u+rwx", outer], resolve));
      await remove();
    });
  }

  /** Links and `..` are resolved here and never by the operating system, so no path leads out of the folder. */
  private resolve(path: string, followsLast: boolean): Place {
    const ahead = segments(path);
    let place = new Place(this, "/");
    for (let links = 0, name; (name = ahead.shift()) !== undefined;) {
      const next = name === ".." ? place.parent : place.child(name);
      const target = followsLast || ahead.length > 0 ? next.linkTarget() : undefined;
      if (target === undefined) place = next;
      else {
        if (++links > MAX_LINKS) raise("Too many levels of symbolic links");
        if (target.startsWith("/")) place = new Place(this, "/");
        ahead.unshift(...segments(target));
      }
    }
    return place;
  }
}
