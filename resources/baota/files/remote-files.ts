import { z } from "zod";
import { parentOf } from "../../../provider/bundle/manifest";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Params } from "../../../provider/clients/client";
import { number, text } from "../../../provider/clients/replies";
import { HostkitError, isKind, outcomeUnknown, refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { inRounds } from "../../../provider/http/rounds";
import { isListable, listFolder, type Listing, type RemoteEntry } from "./listing";
import { isPlainPath } from "./paths";
import { noteDeleted } from "./recycle-bin";

const CHUNK_BYTES = 4 * 1024 * 1024;
/** From these sizes on, Baota hands `CopyFile` to its queue, where it behaves differently. */
const QUEUED_COPY = { bytes: 450e6, files: 19_000 };

/** Something to upload, read a part at a time. */
export interface Upload {
  size: number;
  slice(start: number, length: number): Buffer;
  /** Whether the file on the server is this one, after the reply to the last chunk may have been lost. */
  arrived?(): Promise<boolean>;
  report?(sent: number): void;
}

const uploadReply = z.union([z.number(), z.object({ status: z.literal(true) }).transform(() => "done" as const)]);

function plain(path: string): string {
  return isPlainPath(path)
    ? path
    : refuse(`${JSON.stringify(path)} would be unsafe in the panel's root shell, so it was not sent.`);
}

/** The server's files. Each write can be repeated, and settles by reading when its reply is lost. */
export class RemoteFiles {
  /** Lets a lock stop long work once it is lost. */
  beforeCall: (() => Promise<void>) | undefined;

  constructor(private readonly api: BaotaClient) {}

  async list(folder: string): Promise<Listing | undefined> {
    await this.beforeCall?.();
    return listFolder(this.api, folder);
  }

  async stat(path: string): Promise<RemoteEntry | undefined> {
    return (await this.list(parentOf(path)))?.get(path.slice(path.lastIndexOf("/") + 1));
  }

  /** Everything under a folder, by relative path. Links are not followed. */
  async walk(root: string, enter: (path: string) => boolean = () => true): Promise<Listing> {
    const tree: Listing = new Map();
    const visit = async (prefix: string): Promise<string[]> => {
      const entries = [...((await this.list(`${root}/${prefix}`.slice(0, -1))) ?? [])];
      for (const [name, entry] of entries) tree.set(prefix + name, entry);
      const folders = entries.filter(
        ([name, { folder, link }]) => folder && !link && isListable(name) && enter(prefix + name),
      );
      return folders.map(([name]) => `${prefix}${name}/`);
    };
    // A level at a time, so that thousands of calls do not wait in memory.
    for (let level = [""]; level.length > 0;) level = (await mapLimited(level, 32, visit)).flat();
    return tree;
  }

  /** Cheaper than `stat`, which lists the whole folder. Baota finds only ASCII names this way. */
  async sizeOf(filename: string): Promise<number | undefined> {
    try {
      const found = z.object({ msg: z.object({ size: number }) });
      return (await this.api.send("files/upload_file_exists", { filename }, found)).msg.size;
    } catch (error) {
      if (isKind(error, "refused")) return undefined;
      throw error;
    }
  }

  /** Only for a file that exists: the panel crashes on another. */
  async sha1(path: string): Promise<string> {
    await this.beforeCall?.();
    return (await this.api.send("files/get_file_hash", { filename: path }, z.object({ sha1: text }))).sha1;
  }

  /** A text file of under 3 MiB, or nothing if there is none. */
  async readText(path: string): Promise<string | undefined> {
    try {
      const { data } = await this.api.send("files/GetFileBody", { path }, z.object({ data: z.string() }));
      // The panel makes up an empty file for a missing path with this word in it, which a site's name may have.
      return data === "" && path.includes("rewrite") ? undefined : data;
    } catch (error) {
      if (isKind(error, "refused") && !(await this.stat(path))) return undefined;
      throw error;
    }
  }

  /** Makes the folders that it lies in. */
  writeText(path: string, content: string | Buffer): Promise<void> {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    return this.upload(path, { size: bytes.length, slice: (start, length) => bytes.subarray(start, start + length) });
  }

  /** Carries on from whatever part of it the panel already has. */
  async upload(path: string, { size, slice, arrived, report }: Upload): Promise<void> {
    const file = { f_path: parentOf(path), f_name: path.slice(path.lastIndexOf("/") + 1), f_size: size };
    for (let offset = 0, setbacks = 0; setbacks < 3;) {
      await this.beforeCall?.();
      const chunk = slice(offset, Math.min(CHUNK_BYTES, size - offset));
      const reply = await this.api.uploadChunk({ ...file, f_start: offset }, chunk, uploadReply);
      if (reply === "done" || (reply === 0 && offset > 0 && (await arrived?.()))) return;
      if (reply >= size) await this.remove(`${path}.${size}.upload.tmp`, "file");
      if (reply <= offset || reply >= size) setbacks += 1;
      offset = reply < size ? reply : 0;
      report?.(offset);
    }
    throw new HostkitError(
      "refused",
      `The upload of ${path} does not advance.\nCheck that the server's disk has room.`,
    );
  }

  makeFolder(path: string): Promise<void> {
    return this.ensure("CreateDir", { path: plain(path) }, async () => (await this.list(path)) !== undefined);
  }

  makeFile(path: string): Promise<void> {
    return this.ensure("CreateFile", { path }, async () => (await this.stat(path)) !== undefined);
  }

  link(path: string, target: string): Promise<void> {
    return this.ensure(
      "CreateLink",
      { sfile: plain(target), dfile: plain(path) },
      async () => (await this.stat(path))?.link === target,
    );
  }

  /** One atomic step. It is refused if `to` exists, and does nothing if `from` does not. True if the panel said yes. */
  async rename(from: string, to: string): Promise<boolean> {
    let confirmed = true;
    await this.ensure("MvFile", { sfile: from, dfile: to, rename: "true" }, async () => {
      confirmed = false;
      return !(await this.stat(from));
    });
    return confirmed;
  }

  /** Merges into what is there, follows links, and says nothing of files that it skips. */
  copy(from: string, to: string, { bytes, files }: { bytes: number; files: number }): Promise<void> {
    const action = bytes < QUEUED_COPY.bytes && files < QUEUED_COPY.files ? "CopyFile" : "CopyDir";
    return this.ensure(action, { sfile: from, dfile: to }, async () => false);
  }

  /** Copies what `to` lacks of `from`, if that exists, and overwrites nothing. */
  async copyMissing(from: string, to: string): Promise<void> {
    const source = await this.stat(from);
    if (!source) return;
    if (!(await this.stat(to))) {
      await this.makeFolder(parentOf(to));
      return this.copy(from, to, source.folder ? QUEUED_COPY : { bytes: source.size, files: 1 });
    }
    if (!source.folder || source.link === to) return;
    await this.fillFolder(from, to);
  }

  /** Returns whether the panel did it at once, and did not queue it. Either way it says nothing of damage. */
  async unpack(archive: string, folder: string): Promise<boolean> {
    let said: unknown;
    await inRounds(async () => {
      await this.beforeCall?.();
      said = (await this.api.send("files/UnZip", { sfile: archive, dfile: folder }, z.object({ msg: z.unknown() })))
        .msg;
    });
    return /^(文件解压成功|Uncompression succeeded)/.test(String(said));
  }

  /** The path goes to the panel's recycle bin, until `purgeDeleted`. */
  async remove(path: string, kind: "file" | "folder"): Promise<void> {
    let wasThere = true;
    await this.ensure(kind === "file" ? "DeleteFile" : "DeleteDir", { path: plain(path) }, async () => {
      wasThere = (await this.stat(path)) !== undefined;
      return !wasThere;
    });
    if (wasThere) noteDeleted(this.api, path);
  }

  /** Gives a whole tree to the web server's user. The panel hands `access` to chmod as it is. */
  async giveToWebUser(path: string, access: string): Promise<void> {
    await this.api.send("files/SetFileAccess", { filename: plain(path), user: "www", access });
  }

  async setAccess(path: string, user: string, access: string): Promise<void> {
    await this.api.send("files/SetFileAccess", { filename: plain(path), user, access, all: "False" });
  }

  private async fillFolder(from: string, to: string): Promise<void> {
    const present = await this.list(to);
    for (const [name, { link, folder }] of (await this.list(from)) ?? []) {
      const [source, copy, there] = [`${from}/${name}`, `${to}/${name}`, present?.get(name)];
      if (there?.folder && folder && !link) await this.fillFolder(source, copy);
      // SQLite would replay another database's log into the one that is there.
      if (there || present?.has(name.replace(/-(wal|shm|journal)$/, ""))) continue;
      await this.copy(source, copy, folder ? QUEUED_COPY : { bytes: 0, files: 1 }).catch((error: unknown) => {
        // A link to nothing cannot be copied, and served nothing.
        if (!link || !isKind(error, "refused")) throw error;
      });
    }
  }

  private ensure(action: string, params: Params, holds: () => Promise<boolean>): Promise<void> {
    return inRounds(async () => {
      await this.beforeCall?.();
      try {
        await this.api.send(`files/${action}`, params);
      } catch (error) {
        if (!(isKind(error, "refused") || outcomeUnknown(error)) || !(await holds())) throw error;
      }
    });
  }
}
