// tar-stream and tar would each bring four or more packages to every install, and nanotar holds an archive in memory.
import fs from "node:fs";
import { pipeline, promises as streams } from "node:stream";
import { createGunzip, createGzip } from "node:zlib";
import type { Kind } from "../disk/place";
import { type Openable, readStream } from "../disk/real-file";
import { raise } from "../exception";
import { type ArchiveEntry, type Entries, textOf } from "./entry";

const BLOCK = 512;
const TYPE_FLAGS: Record<Kind, string> = { file: "0", link: "2", directory: "5" };
const KINDS: Record<string, Kind> = { "": "file", "0": "file", "2": "link", "5": "directory" };
/** Offset and length of each field of a header. */
const FIELDS = {
  name: [0, 100],
  mode: [100, 8],
  size: [124, 12],
  mtime: [136, 12],
  checksum: [148, 8],
  type: [156, 1],
  target: [157, 100],
  magic: [257, 8],
  owner: [265, 32],
  prefix: [345, 155],
} as const;
type Field = keyof typeof FIELDS;

export async function writeTarGz(file: Openable, entries: Entries): Promise<void> {
  await streams.pipeline(blocks(entries), createGzip({ level: 1 }), fs.createWriteStream("", { fd: file.open("w") }));
}

async function* blocks(entries: Entries): AsyncGenerator<Buffer> {
  for await (const entry of entries) {
    const target = entry.kind === "link" ? await textOf(entry.content()) : "";
    const name = entry.kind === "directory" ? `${entry.name}/` : entry.name;
    const size = entry.kind === "file" ? entry.size : 0;
    yield* longText("K", target);
    yield* longText("L", name);
    yield header({
      name,
      target,
      size,
      type: TYPE_FLAGS[entry.kind],
      mode: entry.mode,
      mtime: entry.mtime,
      owner: entry.owner ?? "root",
    });
    if (size > 0) yield* entry.content();
    if (padding(size) > 0) yield Buffer.alloc(padding(size));
  }
  yield Buffer.alloc(2 * BLOCK);
}

/** GNU tar puts a name that does not fit the header into a member of its own. */
function longText(type: string, text: string): Buffer[] {
  const data = Buffer.from(`${text}\0`);
  if (data.length <= FIELDS.name[1]) return [];
  return [
    Buffer.concat([
      header({ name: "././@LongLink", type, size: data.length }),
      data,
      Buffer.alloc(padding(data.length)),
    ]),
  ];
}

function header(values: Partial<Record<Field, string | number>>): Buffer {
  const block = Buffer.alloc(BLOCK);
  const put = (field: Field, value: string | number): void => {
    const [offset, length] = FIELDS[field];
    block.write(typeof value === "string" ? value : `${value.toString(8).padStart(length - 1, "0")}\0`, offset, length);
  };
  for (const [field, value] of Object.entries({ ...values, magic: "ustar  ", checksum: " ".repeat(8) }))
    put(field as Field, value);
  put(
    "checksum",
    block.reduce((sum, byte) => sum + byte, 0),
  );
  return block;
}

export async function* readTarGz(file: Openable): AsyncGenerator<ArchiveEntry> {
  // An error reaches whoever reads the last stream, so the callback has nothing to do.
  const stream = pipeline(readStream(file), createGunzip(), () => {});
  const input = new ByteReader(stream[Symbol.asyncIterator]());
  let long: { name?: string; target?: string } = {};
  try {
    for (;;) {
      const block = await input.bytes(BLOCK);
      const text = (field: Field): string =>
        untilNul(block.toString("utf8", FIELDS[field][0], FIELDS[field][0] + FIELDS[field][1]));
      const number = (field: Field): number => parseInt(text(field), 8) || 0;
      if (!text("name")) return;
      const [type, size] = [text("type"), number("size")];
      const end = input.position + size + padding(size);
      const kind = KINDS[type];
      if (kind) {
        const prefix = text("magic") === "ustar" && text("prefix") ? `${text("prefix")}/` : "";
        const name = (long.name ?? prefix + text("name")).replace(/\/$/, "");
        const target = Buffer.from(long.target ?? text("target"));
        const content = kind === "link" ? () => [target] : () => input.chunks(size);
        yield {
          name,
          kind,
          size,
          content,
          mode: number("mode") & 0o777,
          mtime: number("mtime"),
          owner: text("owner") || "root",
        };
        long = {};
      } else long = { ...long, ...longNames(type, (await input.bytes(size)).toString()) };
      await input.skipTo(end);
    }
  } finally {
    stream.destroy();
  }
}

/** The names that a GNU or pax extension gives to the next member. */
function longNames(type: string, data: string): { name?: string; target?: string } {
  if (type === "L") return { name: untilNul(data) };
  if (type === "K") return { target: untilNul(data) };
  return { name: /^\d+ path=(.*)$/m.exec(data)?.[1], target: /^\d+ linkpath=(.*)$/m.exec(data)?.[1] };
}

class ByteReader {
  position = 0;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly source: AsyncIterator<Buffer>) {}

  async *chunks(length: number): AsyncGenerator<Buffer> {
    const end = this.position + length;
    while (this.position < end) yield await this.next(end - this.position);
  }

  async bytes(length: number): Promise<Buffer> {
    const chunks = [];
    for await (const chunk of this.chunks(length)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  async skipTo(position: number): Promise<void> {
    while (this.position < position) await this.next(position - this.position);
  }

  private async next(maxLength: number): Promise<Buffer> {
    if (this.held.length === 0) this.held = (await this.source.next()).value ?? raise("unexpected end of the archive");
    const chunk = this.held.subarray(0, maxLength);
    this.held = this.held.subarray(chunk.length);
    this.position += chunk.length;
    return chunk;
  }
}

function padding(size: number): number {
  return (BLOCK - (size % BLOCK)) % BLOCK;
}

function untilNul(text: string): string {
  return text.split("\0", 1)[0] ?? "";
}
