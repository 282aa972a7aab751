import fs from "node:fs";
import { pipeline } from "node:stream/promises";
import { crc32, createDeflateRaw, deflateRawSync } from "node:zlib";
import { type Openable, SMALL_FILE_BYTES } from "../disk/real-file";
import type { ArchiveEntry, Entries } from "./entry";

const TYPE_BITS = { file: 0o100000, directory: 0o040000, link: 0o120000 };
const UTF8_NAMES = 0x800;
const DEFLATED = 8;
const ZIP64_VERSION = 45;
const MADE_ON_UNIX = (3 << 8) | ZIP64_VERSION;
const IN_ZIP64 = 0xffffffff;
/** Leaves room for deflate to make a file slightly larger. */
const ZIP64_FROM = 0xf0000000;
const FAST = { level: 1 };

interface Written {
  crc: number;
  size: number;
  packedSize: number;
}

export async function writeZip(file: Openable, entries: Entries): Promise<void> {
  const fd = file.open("w");
  let end = 0;
  const append = (data: Buffer): void => void (end += fs.writeSync(fd, data, 0, data.length, end));
  try {
    const directory: Buffer[] = [];
    for await (const entry of entries) {
      const offset = end;
      // The header holds the sizes, so its place is skipped now and filled in afterwards.
      end += headers(entry, { crc: 0, size: 0, packedSize: 0 }, offset).local.length;
      const { local, central } = headers(entry, await pack(entry, append), offset);
      fs.writeSync(fd, local, 0, local.length, offset);
      directory.push(central);
    }
    const directoryStart = end;
    append(Buffer.concat(directory));
    append(trailer(directory.length, directoryStart, end));
  } finally {
    fs.closeSync(fd);
  }
}

async function pack(entry: ArchiveEntry, append: (data: Buffer) => void): Promise<Written> {
  const written = { crc: 0, size: 0, packedSize: 0 };
  async function* measured(): AsyncGenerator<Buffer> {
    for await (const chunk of entry.content()) {
      if (chunk.length > 0) written.crc = crc32(chunk, written.crc);
      written.size += chunk.length;
      yield chunk;
    }
  }
  async function store(packed: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
    for await (const chunk of packed) {
      written.packedSize += chunk.length;
      append(chunk);
    }
  }
  if (entry.size > SMALL_FILE_BYTES) await pipeline(measured, createDeflateRaw(FAST), store);
  else {
    const chunks = [];
    for await (const chunk of measured()) chunks.push(chunk);
    await store([deflateRawSync(Buffer.concat(chunks), FAST)]);
  }
  return written;
}

function headers(entry: ArchiveEntry, written: Written, offset: number): { local: Buffer; central: Buffer } {
  const name = Buffer.from(entry.kind === "directory" ? `${entry.name}/` : entry.name);
  const isLarge = Math.max(entry.size, offset) >= ZIP64_FROM;
  const narrow = (value: number): Buffer => u32(isLarge ? IN_ZIP64 : value);
  const extra = Buffer.concat(
    isLarge ? [u16(1), u16(24), u64(written.size), u64(written.packedSize), u64(offset)] : [],
  );
  const shared = Buffer.concat([
    ...[isLarge ? ZIP64_VERSION : 20, UTF8_NAMES, DEFLATED].map(u16),
    ...[dosTime(entry.mtime), written.crc].map(u32),
    ...[written.packedSize, written.size].map(narrow),
    ...[name.length, extra.length].map(u16),
  ]);
  const attributes = u32((TYPE_BITS[entry.kind] | entry.mode) * 0x10000);
  return {
    local: Buffer.concat([u32(0x04034b50), shared, name, extra]),
    central: Buffer.concat([
      u32(0x02014b50),
      u16(MADE_ON_UNIX),
      shared,
      Buffer.alloc(6),
      attributes,
      narrow(offset),
      name,
      extra,
    ]),
  };
}

function trailer(count: number, start: number, end: number): Buffer {
  const classic = (entries: number, size: number, offset: number): Buffer =>
    Buffer.concat([u32(0x06054b50), u32(0), u16(entries), u16(entries), u32(size), u32(offset), u16(0)]);
  if (count < 0xffff && end < ZIP64_FROM) return classic(count, end - start, start);
  const record = [
    u32(0x06064b50),
    u64(44),
    u16(MADE_ON_UNIX),
    u16(ZIP64_VERSION),
    ...[0, count, count, end - start, start].map(u64),
  ];
  const locator = [u32(0x07064b50), u32(0), u64(end), u32(1)];
  return Buffer.concat([...record, ...locator, classic(0xffff, IN_ZIP64, IN_ZIP64)]);
}

function dosTime(seconds: number): number {
  const time = new Date(Math.max(seconds * 1000, Date.UTC(1980, 0)));
  const day = ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate();
  return day * 0x10000 + ((time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1));
}

function u16(value: number): Buffer {
  return Buffer.from([value & 0xff, value >>> 8]);
}

function u32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function u64(value: number): Buffer {
  return Buffer.concat([u32(value % 2 ** 32), u32(Math.floor(value / 2 ** 32))]);
}
