// Reads a log's last lines, and then whatever is added, also across a rotation.
import type { Log, LogFile } from "../../provider/declaration/commands";

const STEP_BYTES = 256 * 1024;
const MOST_BYTES = 32 * 1024 * 1024;
/** So much is read again each time, to tell a log that has grown from one that has been rotated and has grown since. */
const OVERLAP_BYTES = 200;
const NOTHING = Buffer.alloc(0);

const countLines = (bytes: Buffer): number => bytes.toString("latin1").split("\n").length - 1;

/** The end of a file, with more than `lines` line ends if it has so many. A line that is cut is left out. */
async function endOf(file: LogFile, size: number, lines: number): Promise<Buffer> {
  let bytes: Buffer = NOTHING;
  for (let step = STEP_BYTES; bytes.length < Math.min(size, MOST_BYTES) && countLines(bytes) <= lines; step *= 2) {
    const end = size - bytes.length;
    const more = await file.read(Math.max(0, end - step), end);
    if (more.length === 0) break;
    bytes = Buffer.concat([more, bytes]);
  }
  return bytes.length < size ? bytes.subarray(bytes.indexOf("\n") + 1) : bytes;
}

export class LogReader {
  private offset = 0;
  private overlap: Buffer = NOTHING;
  /** A line is only given once it is whole, since half of a secret could not be masked. */
  private unfinished: Buffer = NOTHING;

  constructor(readonly log: Log) {}

  async last(count: number): Promise<string[]> {
    const { log } = this;
    const size = (await log.size()) ?? 0;
    const bytes = await endOf(log, size, count);
    [this.offset, this.overlap] = [size, bytes.subarray(-OVERLAP_BYTES)];
    const missing = bytes.length === size ? count - countLines(bytes) : -1;
    const older = log.older && missing >= 0 ? await endOf(log.older, (await log.older.size()) ?? 0, missing) : NOTHING;
    const lines = this.linesOf(Buffer.concat([older, bytes]));
    return lines.slice(Math.max(0, lines.length - count));
  }

  async added(): Promise<string[]> {
    const { log } = this;
    const more = await this.after(log);
    if (more) return this.linesOf(more);
    // An older file that does not go on from there either has been replaced by a second rotation.
    const rest = log.older && ((await this.after(log.older)) ?? (await this.fromStart(log.older)));
    return this.linesOf(Buffer.concat([rest ?? NOTHING, await this.fromStart(log)]));
  }

  /** The last line, if it has no line end. */
  rest(): string[] {
    return this.unfinished.length > 0 ? this.linesOf(Buffer.from("\n")) : [];
  }

  /** While a new file is empty, the place in the older one is kept, by which the next rotation is seen. */
  private async fromStart(file: LogFile): Promise<Buffer> {
    if (!(await file.size())) return NOTHING;
    [this.offset, this.overlap] = [0, NOTHING];
    return (await this.after(file)) ?? NOTHING;
  }

  /** What the file has beyond what was read, or nothing if it no longer goes on from there. */
  private async after(file: LogFile): Promise<Buffer | undefined> {
    const size = (await file.size()) ?? 0;
    if (size < this.offset) return undefined;
    if (size === this.offset && !this.log.older) return NOTHING;
    const known = this.overlap.length;
    const bytes = await file.read(this.offset - known, Math.min(size, this.offset + MOST_BYTES));
    if (!bytes.subarray(0, known).equals(this.overlap)) return undefined;
    [this.offset, this.overlap] = [this.offset + bytes.length - known, bytes.subarray(-OVERLAP_BYTES)];
    return bytes.subarray(known);
  }

  private linesOf(bytes: Buffer): string[] {
    const all = Buffer.concat([this.unfinished, bytes]);
    const end = all.lastIndexOf("\n") + 1;
    this.unfinished = all.subarray(end, end + MOST_BYTES);
    return all.toString("utf8", 0, end).split("\n").slice(0, -1);
  }
}
