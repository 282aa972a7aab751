// yazl rescans its entry list for every file, which is quadratic, and other libraries buffer the whole zip. A plain zip is short to write.
import { closeSync, openSync, writeSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { crc32, createDeflateRaw, deflateRawSync } from "node:zlib";
import type { Chunks } from "./source";

const ALREADY_COMPRESSED = /\.(png|jpe?g|gif|webp|avif|woff2?|mp[34]|webm|ogg|zip|gz|br|xz|7z|rar)$/i;
const SMALL_BYTES = 1024 * 1024;
const UTF8_NAMES = 0x800;
const MADE_ON_UNIX = 0x300;
const VERSION = 20;

interface Header {
  name: Buffer;
  deflated: boolean;
  crc: number;
  packedSize: number;
  size: number;
}

function fields(...values: [bytes: 2 | 4 | 8, value: number][]): Buffer {
  const buffer = Buffer.alloc(values.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of values) {
    buffer.writeUIntLE(value, at, Math.min(bytes, 6));
    at += bytes;
  }
  return buffer;
}

/** Streams entries into a zip file of under 4 GB. The same entries and time give the same bytes. */
export class ZipWriter {
  private readonly descriptor: number;
  /** One growing buffer: an object for each entry takes three times the room. */
  private directory = Buffer.alloc(0);
  private directoryLength = 0;
  private entries = 0;
  private readonly dosTime: number;
  /** An extra field that repeats the time in UTC, since a zip's DOS time has no zone. */
  private readonly timeField: Buffer;
  private length = 0;

  constructor(file: string, unixSeconds: number) {
    this.descriptor = openSync(file, "w", 0o600);
    const at = new Date(unixSeconds * 1000);
    const date = ((at.getUTCFullYear() - 1980) << 9) | ((at.getUTCMonth() + 1) << 5) | at.getUTCDate();
    this.dosTime = date * 0x10000 + ((at.getUTCHours() << 11) | (at.getUTCMinutes() << 5) | (at.getUTCSeconds() >> 1));
    this.timeField = Buffer.concat([fields([2, 0x5455], [2, 5]), Buffer.of(1), fields([4, unixSeconds])]);
  }

  addFolder(path: string): void {
    const header = { name: Buffer.from(`${path}/`), deflated: false, crc: 0, packedSize: 0, size: 0 };
    this.list(header, this.length, 0o40755);
    this.append(this.localHeader(header));
  }

  async addFile(path: string, size: number, chunks: Chunks): Promise<void> {
    const header = {
      name: Buffer.from(path),
      deflated: size > 0 && !ALREADY_COMPRESSED.test(path),
      crc: 0,
      packedSize: 0,
      size,
    };
    const start = this.length;
    if (size <= SMALL_BYTES) await this.addSmall(header, chunks);
    else await this.addLarge(header, chunks);
    this.list(header, start, 0o100644);
  }

  addLink(path: string, target: string): void {
    const content = Buffer.from(target);
    const { length: size } = content;
    const header = { name: Buffer.from(path), deflated: false, crc: crc32(content), packedSize: size, size };
    this.list(header, this.length, 0o120777);
    this.append(Buffer.concat([this.localHeader(header), content]));
  }

  /** Writes the directory, and returns the file's size. */
  finish(): number {
    const [count, start] = [this.entries, this.length];
    this.append(this.directory.subarray(0, this.directoryLength));
    const [size, end] = [this.length - start, this.length];
    if (count >= 0xffff) {
      this.append(
        fields([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, size], [8, start]),
      );
      this.append(fields([4, 0x07064b50], [4, 0], [8, end], [4, 1]));
    }
    const shortCount = Math.min(count, 0xffff);
    this.append(fields([4, 0x06054b50], [4, 0], [2, shortCount], [2, shortCount], [4, size], [4, start], [2, 0]));
    return this.length;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private async addSmall(header: Header, chunks: Chunks): Promise<void> {
    const parts: Buffer[] = [];
    for await (const chunk of chunks) parts.push(chunk);
    const content = Buffer.concat(parts);
    const packed = header.deflated ? deflateRawSync(content, { chunkSize: Math.max(content.length, 256) }) : content;
    Object.assign(header, { crc: content.length > 0 ? crc32(content) : 0, packedSize: packed.length });
    this.append(Buffer.concat([this.localHeader(header), packed]));
  }

  private async addLarge(header: Header, chunks: Chunks): Promise<void> {
    const start = this.length;
    this.append(this.localHeader(header));
    const summed = async function* (): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        header.crc = crc32(chunk, header.crc);
        yield chunk;
      }
    };
    const store = async (packed: AsyncIterable<Buffer>): Promise<void> => {
      for await (const chunk of packed) {
        header.packedSize += chunk.length;
        this.append(chunk);
      }
    };
    await (header.deflated ? pipeline(summed, createDeflateRaw({ chunkSize: 256 * 1024 }), store) : store(summed()));
    this.write(this.localHeader(header), start);
  }

  private common({ name, deflated, crc, packedSize, size }: Header): Buffer {
    const sums = fields([4, crc], [4, packedSize], [4, size], [2, name.length], [2, this.timeField.length]);
    return Buffer.concat([fields([2, VERSION], [2, UTF8_NAMES], [2, deflated ? 8 : 0], [4, this.dosTime]), sums]);
  }

  private localHeader(header: Header): Buffer {
    return Buffer.concat([fields([4, 0x04034b50]), this.common(header), header.name, this.timeField]);
  }

  private list(header: Header, start: number, mode: number): void {
    const place = fields([2, 0], [2, 0], [2, 0], [4, mode * 0x10000], [4, start]);
    const entry = [
      fields([4, 0x02014b50], [2, MADE_ON_UNIX | VERSION]),
      this.common(header),
      place,
      header.name,
      this.timeField,
    ];
    const length = entry.reduce((sum, part) => sum + part.length, this.directoryLength);
    if (length > this.directory.length) this.directory = Buffer.concat([this.directory], 2 * length);
    for (const part of entry) this.directoryLength += part.copy(this.directory, this.directoryLength);
    this.entries += 1;
  }

  private append(data: Buffer): void {
    this.write(data, this.length);
    this.length += data.length;
  }

  private write(data: Buffer, position: number): void {
    for (let done = 0; done < data.length;)
      done += writeSync(this.descriptor, data, done, data.length - done, position + done);
  }
}
