import { isUtf8 } from "node:buffer";
import { pipeline, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { HostkitError, messageOf, refuse } from "../errors";
import type { Filter } from "./exclude";
import { fileChunks } from "./folder-source";
import { ancestorsOf } from "./manifest";
import { SourceEntries, isSystemFile, MAX_ENTRIES, refuseEntry, refuseTooMany, type Source } from "./source";

interface Member {
  path: string;
  /** Absent for a folder. */
  size: number | undefined;
  link: boolean;
  /** Its Unix permissions, or 0 if the zip does not have them. */
  mode: number;
  unreadable: boolean;
  deflated: boolean;
  headerAt: number;
  packedSize: number;
  crc: number;
}

const UNICODE_PATH_FIELD = 0x7075;
const UTF8_FLAG = 0x800;
const UNIX_SYSTEMS = [3, 19];
const MAX_TARGET_BYTES = 4096;
const GBK = new TextDecoder("gbk");

/** Windows writes names in the machine's code page and does not say which. Only common Chinese can be told safely. */
function decodeName({ fileNameRaw: raw, extraFields, generalPurposeBitFlag, versionMadeBy }: yauzl.Entry): string {
  const unicode = extraFields.find(
    ({ id, data }) => id === UNICODE_PATH_FIELD && data.length > 5 && data.readUInt32LE(1) === crc32(raw),
  );
  if (unicode) return unicode.data.subarray(5).toString();
  // Many Chinese names are also valid UTF-8, so for an unmarked name it matters where the zip was made.
  const markedOrUnix = (generalPurposeBitFlag & UTF8_FLAG) !== 0 || UNIX_SYSTEMS.includes(versionMadeBy >> 8);
  const chinese = /^(?:[ -~]|[\xa1-\xf7][\xa1-\xfe])+$/.test(raw.toString("latin1"));
  if (isUtf8(raw) && (markedOrUnix || !chinese)) return raw.toString();
  if (chinese) return GBK.decode(raw);
  return refuseEntry(
    raw.toString(),
    "its name is in an unknown code page. Give the unpacked folder, or zip it with UTF-8 names",
  );
}

function memberOf(entry: yauzl.Entry): Member {
  const name = decodeName(entry).replaceAll("\\", "/");
  const segments = name.split("/").filter((segment) => segment !== "" && segment !== ".");
  if (/^(\/.|[a-z]:)/i.test(name) || segments.includes(".."))
    refuseEntry(name, "it would land outside the site's folder");
  return {
    path: segments.join("/"),
    size: name.endsWith("/") ? undefined : entry.uncompressedSize,
    link: ((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000,
    mode: UNIX_SYSTEMS.includes(entry.versionMadeBy >> 8) ? (entry.externalFileAttributes >>> 16) & 0o777 : 0,
    unreadable: entry.isEncrypted() || ![0, 8].includes(entry.compressionMethod),
    deflated: entry.compressionMethod === 8,
    headerAt: entry.relativeOffsetOfLocalHeader,
    packedSize: entry.compressedSize,
    crc: entry.crc32,
  };
}

async function listMembers(file: string): Promise<Member[]> {
  let zip: yauzl.ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(file, { decodeStrings: false });
    // macOS adds an entry of metadata for each file.
    if (zip.entryCount > 2 * MAX_ENTRIES) refuseTooMany();
    const members: Member[] = [];
    for await (const entry of zip.eachEntry()) members.push(memberOf(entry));
    return members.filter(({ path }) => path !== "" && !isSystemFile(path));
  } catch (error) {
    throw error instanceof HostkitError ? error : refuse(`must be a folder or a whole zip file (${messageOf(error)})`);
  } finally {
    zip?.close();
  }
}

/** The prefix to strip from a zip that holds nothing but one folder, unless that folder is the document root. */
function wrapperOf(members: Member[], documentRoot: string): string {
  const prefix = `${members[0]?.path.split("/")[0]}/`;
  const holds = (folder: string): boolean => members.some(({ path }) => path.startsWith(`${folder}/`));
  const wraps = members.every(
    ({ path, size }) => path.startsWith(prefix) || (size === undefined && `${path}/` === prefix),
  );
  return wraps && (documentRoot === "" || holds(prefix + documentRoot) || !holds(documentRoot)) ? prefix : "";
}

async function* unpacked(
  file: string,
  { path, size = 0, deflated, headerAt, packedSize, crc }: Member,
): AsyncGenerator<Buffer> {
  let [length, sum] = [0, 0];
  try {
    const header = Buffer.concat([...fileChunks(file, 30, headerAt)]);
    const packed = fileChunks(file, packedSize, headerAt + 30 + header.readUInt16LE(26) + header.readUInt16LE(28));
    const chunks =
      deflated && packedSize > 0 ? pipeline(Readable.from(packed), createInflateRaw(), () => undefined) : packed;
    for await (const chunk of chunks as AsyncIterable<Buffer>) {
      length += chunk.length;
      if (length > size) break;
      sum = crc32(chunk, sum);
      yield chunk;
    }
  } catch {
    length = -1;
  }
  if (length !== size || sum !== crc) refuseEntry(path, "the zip is corrupt there. Make it again");
}

export async function zipSource(file: string, excluded: Filter, documentRoot: string): Promise<Source> {
  const members = await listMembers(file);
  const wrapper = wrapperOf(members, documentRoot);
  const listing = new SourceEntries();
  const byPath = new Map<string, Member>();
  for (const member of members) {
    const path = member.path.slice(wrapper.length);
    // A zip need not list its folders, and they must count as they would in an unpacked copy.
    for (const folder of ancestorsOf(path)) if (!excluded(folder, true)) listing.add(folder, undefined);
    if (path === "" || excluded(path, member.size === undefined)) continue;
    if (member.unreadable) refuseEntry(path, "it is encrypted, or compressed by a method other than deflate");
    if (!member.link) listing.add(path, member.size);
    else
      listing.addLink(path, Number(member.size) < MAX_TARGET_BYTES ? String(await buffer(unpacked(file, member))) : "");
    if (member.mode && !member.link) listing.setMode(path, member.mode);
    byPath.set(path, member);
  }
  return {
    sizes: listing.sizes,
    links: listing.links,
    modes: listing.modes,
    read: (path) => unpacked(file, byPath.get(path) ?? refuseEntry(path, "it is not in the zip")),
  };
}
