// Packs one archive into a scratch folder. It begins at once, so that it can go on while the site is being prepared.
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Bundle } from "../../../../provider/bundle/bundle";
import type { Mode } from "../../../../provider/bundle/modes";
import { breather } from "../../../../provider/bundle/source";
import { ZipWriter } from "../../../../provider/bundle/zip-writer";
import { refuse } from "../../../../provider/errors";

/** What is stored beside an archive. */
export interface Index {
  items: [path: string, size: number, sha1: string][];
  /** What the archives beneath it hold and the release does not. */
  removed: string[];
  /** All the release's links. They are made last and are in no archive, so that nothing is unpacked through one. */
  links?: [path: string, target: string][];
  /** All the release's entries that are private or executable. */
  modes?: [path: string, mode: Mode][];
}

/** Everything in an archive lies in this folder, so that no name of the user's reaches the panel's shell. */
export const WRAPPER = "site";

/** The last entry of an archive. Once it exists, the unpacking has got to the end. */
export function endMarker(layerName: string): string {
  return `end-${layerName}`;
}

export class Packing {
  private readonly scratch = mkdtempSync(join(tmpdir(), "hostkit-"));
  readonly file = join(this.scratch, "release.zip");
  private readonly zip: ZipWriter;
  private readonly filled: Promise<void>;
  private ended = false;

  constructor(
    private readonly bundle: Bundle,
    readonly index: Index,
    /** The time that its files get, in Unix seconds. */
    readonly seconds: number,
  ) {
    this.zip = new ZipWriter(this.file, seconds);
    this.filled = this.fill();
    // A failure is for `finish` to throw.
    this.filled.catch(() => undefined);
  }

  /** Returns the archive's size. */
  async finish(layerName: string): Promise<number> {
    await this.filled;
    await this.zip.addFile(endMarker(layerName), 0, []);
    return this.zip.finish();
  }

  /** Stops the work, and removes the archive. */
  async discard(): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    await this.filled.catch(() => undefined);
    this.zip.close();
    rmSync(this.scratch, { recursive: true, force: true });
  }

  private async fill(): Promise<void> {
    const breathe = breather();
    this.zip.addFolder(WRAPPER);
    for (const [path, size, sha1] of this.index.items) {
      if (sha1 === "") this.zip.addFolder(`${WRAPPER}/${path}`);
      else await this.zip.addFile(`${WRAPPER}/${path}`, size, this.unchanged(path, sha1, breathe));
    }
  }

  private async *unchanged(path: string, sha1: string, breathe: () => unknown): AsyncGenerator<Buffer> {
    const hash = createHash("sha1");
    for await (const chunk of this.bundle.read(path)) {
      if (this.ended) throw new Error("the archive is no longer wanted");
      hash.update(chunk);
      yield chunk;
      await breathe();
    }
    if (hash.digest("hex") !== sha1)
      refuse(`${path} changed while it was being deployed.\nLet the build finish, and run again.`);
  }
}
