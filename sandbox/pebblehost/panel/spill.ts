import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Keeps large contents in a temporary folder, so that neither memory nor a snapshot of the state holds them. */
export class Spill {
  private folder?: string;

  put(content: Buffer): { size: number; sha256: string } {
    const sha256 = createHash("sha256").update(content).digest("hex");
    writeFileSync(this.pathOf(sha256), content);
    return { size: content.length, sha256 };
  }

  get(sha256: string): Buffer {
    return readFileSync(this.pathOf(sha256));
  }

  clear(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  private pathOf(sha256: string): string {
    return join((this.folder ??= mkdtempSync(join(tmpdir(), "hostkit-game-files-"))), sha256);
  }
}
