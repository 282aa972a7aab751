import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { raise } from "../exception";
import { AttributeTable, segments } from "./attributes";
import { Place } from "./place";

export const SITES_FOLDER = "/www/wwwroot";
export const STOP_FOLDER = "/www/server/stop";
const STOP_PAGE = "<!doctype html><title>Site stopped</title><h1>This site has been stopped by its administrator</h1>";
const MAX_LINKS = 40;
const TIME_SLICE_MS = 4;

/** The server's file system, inside a temporary folder that is made on first use. */
export class Disk {
  readonly attributes = new AttributeTable();
  private folder?: string;
  private isStopped = false;
  private sliceEndsAt = 0;

  get realRoot(): string {
    if (this.isStopped) raise("the server is shutting down");
    if (this.folder) return this.folder;
    this.folder = mkdtempSync(join(tmpdir(), "hostkit-baota-"));
    for (const path of [SITES_FOLDER, STOP_FOLDER, "/tmp"]) mkdirSync(this.folder + path, { recursive: true });
    writeFileSync(`${this.folder}${STOP_FOLDER}/index.html`, STOP_PAGE);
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
    if (this.folder) await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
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
