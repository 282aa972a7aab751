import fs from "node:fs";
import { pipeline } from "node:stream";
import { createInflateRaw, inflateRawSync } from "node:zlib";
import type { Entry } from "yauzl";
import { type Content, DEFAULT_MODES, type Kind } from "../disk/place";
import { type Openable, readStream, SMALL_FILE_BYTES } from "../disk/real-file";
import { raise } from "../exception";
import type { ArchiveEntry } from "./entry";

const MADE_ON_UNIX = 3;
const UNIX_OWNER_FIELD = 0x7875;

/** Reads as leniently as `unzip` does: names are not judged, and checksums are left to the caller. */
export async function* readZip(file: Openable): AsyncGenerator<ArchiveEntry> {
  const yauzl = await import("yauzl");
  const fd = file.open("r");
  try {
    const reader = new (class extends yauzl.RandomAccessReader {
      // Two trips to the thread pool for each entry would cost more than unpacking it.
      override read(
        buffer: Buffer,
        offset: number,
        length: number,
        position: number,
        done: (error: Error | null) => void,
      ): void {
        const isShort = position < 0 || fs.readSync(fd, buffer, offset, length, position) < length;
        queueMicrotask(() => done(isShort ? new Error("unexpected end of file") : null));
      }
    })();
    const options = { decodeStrings: false, validateEntrySizes: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, fs.fstatSync(fd).size, options);
    for await (const entry of zip.eachEntry()) yield describe(entry, () => contentOf(entry, fd, file));
  } catch (error) {
    raise(`cannot read the archive: ${String(error)}`);
  } finally {
    fs.closeSync(fd);
  }
}

function describe(entry: Entry, content: () => Content): ArchiveEntry {
  const isUnix = entry.versionMadeBy >> 8 === MADE_ON_UNIX;
  const rawName = entry.fileNameRaw.toString();
  const name = isUnix ? rawName : rawName.replaceAll("\\", "/");
  const unixMode = isUnix ? entry.externalFileAttributes >>> 16 : 0;
  let kind: Kind = name.endsWith("/") ? "directory" : "file";
  if ((unixMode & fs.constants.S_IFMT) === fs.constants.S_IFLNK) kind = "link";
  const ownerField = entry.extraFields.find(({ id, data }) => id === UNIX_OWNER_FIELD && data.length >= 6)?.data;
  const uid = ownerField?.readUInt32LE(2);
  return {
    name: name.replace(/\/$/, ""),
    kind,
    mode: unixMode & 0o777 || DEFAULT_MODES[kind],
    size: entry.uncompressedSize,
    mtime: entry.getLastModDate({ timezone: "UTC" }).getTime() / 1000,
    owner: uid ? String(uid) : "root",
    crc: entry.crc32,
    isEncrypted: entry.isEncrypted(),
    content,
  };
}

function contentOf(entry: Entry, fd: number, file: Openable): Content {
  const { compressedSize, uncompressedSize, compressionMethod, relativeOffsetOfLocalHeader } = entry;
  if (compressedSize === 0) return [];
  const header = readAt(fd, relativeOffsetOfLocalHeader, 30);
  const start = relativeOffsetOfLocalHeader + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  if (Math.max(compressedSize, uncompressedSize) <= SMALL_FILE_BYTES) {
    const stored = readAt(fd, start, compressedSize);
    return [compressionMethod === 0 ? stored : inflateRawSync(stored)];
  }
  const stored = readStream(file, { start, end: start + compressedSize - 1 });
  // An error reaches whoever reads the last stream, so the callback has nothing to do.
  return compressionMethod === 0
    ? stored
    : pipeline(stored, createInflateRaw({ chunkSize: SMALL_FILE_BYTES }), () => {});
}

function readAt(fd: number, position: number, length: number): Buffer {
  const buffer = Buffer.alloc(length);
  fs.readSync(fd, buffer, 0, length, position);
  return buffer;
}
