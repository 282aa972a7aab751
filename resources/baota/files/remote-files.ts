import { z } from "zod";
import { parentOf } from "../../../provider/bundle/manifest";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Params } from "../../../provider/clients/client";
import { text } from "../../../provider/clients/replies";
import { HostkitError, isKind, outcomeUnknown, refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { inRounds } from "../../../provider/http/rounds";
import { isListable, listFolder, type Listing, type RemoteEntry } from "./listing";
import { isPlainPath } from "./paths";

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
  /** Runs between calls, so that a lock can be kept alive through long work. */
  heartbeat: () => Promise<void> = async () => undefined;

  constructor(private readonly api: BaotaClient) {}

  async list(folder: string): Promise<Listing | undefined> {
    await this.heartbeat();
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

  /** Only for a file that exists: the panel crashes on another. */
  async sha1(path: string): Promise<string> {
    await this.heartbeat();
    return (await this.api.send("files/get_file_hash", { filename: path }, z.object({ sha1: text }))).sha1;
  }

  /** A text file of under 3 MiB, or nothing if there is none. */
  async readText(path: string): Promise<string | undefined> {
    try {
      return (await this.api.send("files/GetFileBody", { path }, z.object({ data: z.string() }))).data;
    } catch (error) {
      if (isKind(error, "refused") && !(await this.stat(path))) return undefined;
      throw error;
    }
  }

  /** Makes the folders that it lies in. */
  writeText(path: string, content: string): Promise<void> {
    const bytes = Buffer.from(content);
    return this.upload(path, { size: bytes.length, slice: (start, length) => bytes.subarray(start, start + length) });
  }

  /** Carries on from whatever part of it the panel already has. */
  async upload(path: string, { size, slice, arrived, report }: Upload): Promise<void> {
    const file = { f_path: parentOf(path), f_name: path.slice(path.lastIndexOf("/") + 1), f_size: size };
    for (let offset = 0, setbacks = 0; setbacks < 3;) {
      await this.heartbeat();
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

  /** One atomic step. It is refused if `to` exists, and does nothing if `from` does not. */
  rename(from: string, to: string): Promise<void> {
    return this.ensure("MvFile", { sfile: from, dfile: to, rename: "true" }, async () => !(await this.stat(from)));
  }

  /** Merges into what is there, follows links, and says nothing of files that it skips. */
  copy(from: string, to: string, { bytes, files }: { bytes: number; files: number }): Promise<void> {
    const action = bytes < QUEUED_COPY.bytes && files < QUEUED_COPY.files ? "CopyFile" : "CopyDir";
    return this.ensure(action, { sfile: from, dfile: to }, async () => false);
  }

  remove(path: string, kind: "file" | "folder"): Promise<void> {
    return this.ensure(
      kind === "file" ? "DeleteFile" : "DeleteDir",
      { path: plain(path) },
      async () => !(await this.stat(path)),
    );
  }

  /** Gives a whole tree to the web server's user, as Baota does with what it unpacks. */
  async giveToWebUser(path: string): Promise<void> {
    await this.api.send("files/SetFileAccess", { filename: plain(path), user: "www", access: "755" });
  }

  private ensure(action: string, params: Params, holds: () => Promise<boolean>): Promise<void> {
    return inRounds(async () => {
      await this.heartbeat();
      try {
        await this.api.send(`files/${action}`, params);
      } catch (error) {
        if (!(isKind(error, "refused") || outcomeUnknown(error)) || !(await holds())) throw error;
      }
    });
  }
}
