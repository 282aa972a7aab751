// Reads a backup on this machine as a stream. Its format is told by its content, since endings get lost and changed.
import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { fileChunks } from "../../../provider/bundle/folder-source";
import { zipSource } from "../../../provider/bundle/zip-source";
import type { Terminal } from "../../../provider/declaration";
import { messageOf, refuse } from "../../../provider/errors";

const CHUNK_BYTES = 64 * 1024;
const TAR_END_BYTES = 1024;

const unfit = (file: string, reason: string): never => refuse(`${file} ${reason}\nNothing was changed.`);

export function sizeOfFile(file: string): number {
  const found = statSync(file, { throwIfNoEntry: false });
  return found?.isFile() ? found.size : unfit(file, found ? "is not a file." : "does not exist.");
}

function formatOf(file: string): "gzip" | "zip" | "plain" {
  const start = Buffer.concat([...fileChunks(file, 4)]).toString("hex");
  if (start.startsWith("1f8b")) return "gzip";
  return ["504b0304", "504b0506"].includes(start) ? "zip" : "plain";
}

async function* onlyDumpIn(file: string, terminal: Terminal): AsyncGenerator<Buffer> {
  const { sizes, read } = await zipSource(file, () => false, "");
  const files = [...sizes].flatMap(([path, size]) => (size === undefined ? [] : { path, size }));
  const dumps = files.length === 1 ? files : files.filter(({ path }) => /\.sql$/i.test(path));
  const [dump] = dumps;
  if (!dump || dumps.length > 1) throw new Error(`it must hold one .sql file, and has ${dumps.length}`);
  const show = terminal.progressBar(`checking ${file}`, dump.size);
  let done = 0;
  for await (const chunk of read(dump.path)) {
    show((done += chunk.length));
    yield chunk;
  }
}

async function* unpacked(file: string, terminal: Terminal): AsyncGenerator<Buffer> {
  const [size, format] = [sizeOfFile(file), formatOf(file)];
  try {
    if (format === "zip") return yield* onlyDumpIn(file, terminal);
    const show = terminal.progressBar(`checking ${file}`, size);
    const stored = createReadStream(file, { highWaterMark: CHUNK_BYTES });
    const chunks: AsyncIterable<Buffer> =
      format === "gzip" ? pipeline(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined) : stored;
    for await (const chunk of chunks) {
      show(stored.bytesRead);
      yield chunk;
    }
  } catch (error) {
    unfit(file, `is cut short or cannot be unpacked: ${messageOf(error)}. Make or copy it again.`);
  }
}

/** A dump's text, with one character for each byte. PowerShell's `>` writes UTF-16, which becomes UTF-8. */
export async function* textOfDump(file: string, terminal: Terminal): AsyncGenerator<string> {
  let decode: ((chunk: Buffer) => Buffer) | undefined;
  for await (const chunk of unpacked(file, terminal)) {
    const isFirst = !decode;
    decode ??= decoderFor(chunk);
    const text = decode(chunk).toString("latin1");
    if (isFirst && isTar(chunk)) unfit(file, "is a tar archive. Shared data is restored under the deployment's name.");
    yield isFirst ? text.replace(/^\xef\xbb\xbf/, "") : text;
  }
}

function decoderFor(start: Buffer): (chunk: Buffer) => Buffer {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[start.toString("hex", 0, 2)];
  if (!encoding) return (chunk) => chunk;
  const decoder = new TextDecoder(encoding);
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}

const isTar = (start: Buffer): boolean => /^ustar(\0| {2}\0)/.test(start.toString("latin1", 257, 265));

/** Makes sure that the file is a whole `.tar.gz`, and gives its size when unpacked. */
export async function checkArchive(file: string, terminal: Terminal): Promise<number> {
  const refuseFormat = (): never => unfit(file, "is not a .tar.gz. A dump is restored under the database's name.");
  if (sizeOfFile(file) === 0 || formatOf(file) !== "gzip") refuseFormat();
  let [size, end] = [0, Buffer.alloc(0)];
  for await (const chunk of unpacked(file, terminal)) {
    if (size === 0 && !isTar(chunk)) refuseFormat();
    size += chunk.length;
    end = Buffer.concat([end, chunk.subarray(-TAR_END_BYTES)]).subarray(-TAR_END_BYTES);
  }
  if (!end.equals(Buffer.alloc(TAR_END_BYTES))) unfit(file, "is cut short: the archive has no end. Make it again.");
  return size;
}
