import fs from "node:fs";
import { crc32 } from "node:zlib";
import { segments } from "../disk/attributes";
import type { Place } from "../disk/place";
import { attempt } from "../exception";
import type { Panel } from "../panel";
import type { UnzipFault } from "../state";
import { endsWithSegments } from "../text";
import { type ArchiveEntry, type Entries, textOf } from "./entry";

/** One run of `unzip -o` or `tar x` as root: it merges, and carries on past whatever fails. */
export class Extraction {
  /** The tool's output. */
  readonly log: string[] = [];
  metEncryptedEntry = false;
  private readonly folders = new Map<string, Place>();
  private readonly links: { place: Place; target: string }[] = [];

  constructor(
    private readonly panel: Panel,
    private readonly destination: Place,
  ) {}

  async run(entries: Entries): Promise<void> {
    const isWhole = await attempt(async () => {
      for await (const entry of entries) {
        await this.panel.disk.breathe();
        if (entry.isEncrypted) this.metEncryptedEntry = true;
        else if (!(await attempt(() => this.extract(entry)))) this.log.push(`error:  cannot create ${entry.name}`);
      }
    });
    if (!isWhole) this.log.push("error:  the archive is damaged");
    // Links come last, so that no entry is written through a link from the same archive.
    for (const { place, target } of this.links) {
      await attempt(() => this.panel.disk.entryAt(place.path).makeLink(target));
    }
  }

  private async extract(entry: ArchiveEntry): Promise<void> {
    const names = segments(entry.name).filter((name) => name !== "..");
    const name = names.pop();
    const fault = this.takeFault(entry.name);
    if (!name || fault === "drop") return;
    const place = this.folder(names).child(name);
    const access = { owner: entry.owner ?? "root", mode: entry.mode };
    const existing = place.kind();
    if (entry.kind === "directory") {
      place.followed().makeDirectories();
      if (!existing) place.setAccess(access);
      return;
    }
    const isKept = existing === "file" && entry.kind === "file" && this.panel.dialect.overwrittenFiles === "kept";
    if (existing && existing !== "directory" && !isKept) place.remove();
    if (entry.kind === "link") this.links.push({ place, target: await textOf(entry.content()) });
    else {
      await this.writeFile(place, entry, fault === "cutShort" ? Math.floor(entry.size / 2) : Infinity);
      if (!isKept) place.setAccess(access);
    }
  }

  private async writeFile(place: Place, entry: ArchiveEntry, room: number): Promise<void> {
    const fd = place.open("w");
    let crc = 0;
    try {
      for await (const chunk of entry.content()) {
        await this.panel.disk.breathe();
        if (chunk.length > 0) crc = crc32(chunk, crc);
        room -= fs.writeSync(fd, chunk, 0, Math.min(chunk.length, room));
      }
      fs.futimesSync(fd, entry.mtime, entry.mtime);
    } finally {
      fs.closeSync(fd);
    }
    const complaint = (entry.crc ?? crc) === crc ? "" : ` bad CRC ${hex(crc)}  (should be ${hex(entry.crc ?? 0)})`;
    this.log.push(`  inflating: ${place.path}  ${complaint}`);
  }

  private folder(names: string[]): Place {
    const relative = names.join("/");
    let folder = this.folders.get(relative);
    if (!folder) {
      folder = this.panel.disk.at(`${this.destination.path}/${relative}`);
      folder.makeDirectories();
      this.folders.set(relative, folder);
    }
    return folder;
  }

  private takeFault(name: string): UnzipFault["effect"] | undefined {
    const fault = this.panel.state.unzipFaults.find(({ entry, times }) => times !== 0 && endsWithSegments(name, entry));
    if (fault?.times) fault.times -= 1;
    return fault?.effect;
  }
}

function hex(crc: number): string {
  return crc.toString(16).padStart(8, "0");
}
