import type { Content, Kind, Place } from "../disk/place";
import { walk } from "../disk/tree";

/** One member of a zip or tar archive. */
export interface ArchiveEntry {
  /** Without a final slash. */
  name: string;
  kind: Kind;
  mode: number;
  size: number;
  /** Unix seconds. */
  mtime: number;
  owner?: string;
  /** The checksum that the archive states. */
  crc?: number;
  isEncrypted?: boolean;
  /** A file's bytes, or a link's target. Read it before asking for the next entry. */
  content(): Content;
}

export type Entries = Iterable<ArchiveEntry> | AsyncIterable<ArchiveEntry>;

/** A tree as entries under `name`. With an empty name, the folder itself gets no entry. */
export async function* entriesOf(start: Place, name: string, followLinks: boolean): AsyncGenerator<ArchiveEntry> {
  for await (const { place, info, relative } of walk(start, { followLinks })) {
    const entry = { ...info, name: [name, relative].filter(Boolean).join("/") };
    if (!entry.name) continue;
    if (info.kind === "file") yield { ...entry, content: () => place.content(info.size) };
    else {
      const target = Buffer.from(place.linkTarget() ?? "");
      yield { ...entry, size: target.length, content: () => [target] };
    }
  }
}

export async function* only(entries: Entries, keeps: (entry: ArchiveEntry) => boolean): AsyncGenerator<ArchiveEntry> {
  for await (const entry of entries) if (keeps(entry)) yield entry;
}

export async function textOf(content: Content): Promise<string> {
  const chunks = [];
  for await (const chunk of content) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}
