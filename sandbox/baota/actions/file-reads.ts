import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Reply } from "../../core/simulator";
import { SITES_FOLDER } from "../disk/layout";
import { octal, type Place } from "../disk/place";
import { readStream } from "../disk/real-file";
import { hashFile } from "../disk/tree";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { MIB } from "../state";
import { isAscii, withoutFinalSlash } from "../text";
import { type Page, page } from "./paging";

async function hashes(file: Place): Promise<object> {
  const [md5, sha1] = await hashFile(file, ["md5", "sha1"]);
  return { md5, sha1 };
}

async function attributes(panel: Panel, params: Params): Promise<object> {
  const filename = params.text("filename");
  const place = panel.disk.at(filename);
  const info = place.info();
  if (!info) return panel.err("指定文件不存在!", "File does not exist!");
  const isFolder = info.kind === "directory";
  const excuse = panel.say("大于100M或目录不计算", "Not calculated for directories and files above 100M");
  return {
    name: posix.basename(filename),
    path: posix.dirname(filename),
    st_size: isFolder && panel.isBt ? "dir" : info.size,
    st_mtime: info.mtime,
    user: info.owner,
    group: info.owner,
    mode: octal(info.mode),
    ...(isFolder || info.size >= 100 * MIB ? { md5: excuse, sha1: excuse } : await hashes(place)),
    lsattr: `----${info.immutable ? "i" : "-"}-----------------`,
    is_dir: isFolder,
    is_link: panel.disk.entryAt(filename).kind() === "link",
  };
}

function stat(panel: Panel, path: string): object | undefined {
  const info = panel.disk.at(path).info();
  return info && { size: info.size, mtime: info.mtime, isfile: info.kind === "file" };
}

function fileExists(panel: Panel, params: Params): Outcome {
  const filename = params.text("filename");
  const found = panel.isBt && !isAscii(filename) ? undefined : stat(panel, filename);
  return found ? { status: true, msg: found } : panel.err("指定文件不存在", "File does not exist");
}

function filesExist(panel: Panel, params: Params): object[] {
  return params
    .text("files")
    .split("\n")
    .map((filename) => {
      const found = stat(panel, filename);
      return { filename, exists: found !== undefined, size: 0, mtime: 0, isfile: false, ...found };
    });
}

interface Listed {
  nm: string;
  sz: number;
  mt: number;
  acc: string;
  user: string;
  lnk: string;
}

/** A path that does not exist lists the folder of all sites, and a file lists its parent. */
async function list(
  panel: Panel,
  params: Params,
  overlap: number,
): Promise<Page & { path: string; folders: Listed[]; files: Listed[] }> {
  const asked = withoutFinalSlash(params.text("path"));
  const system = Object.entries(panel.state.systemFiles ?? {})
    .filter(([file]) => posix.dirname(file) === asked)
    .map(([file, text]) => ({ nm: posix.basename(file), sz: text.length, mt: 0, acc: "755", user: "root", lnk: "" }));
  if (system.length > 0) return { ...page(panel, system.length, 500, 1), path: asked, folders: [], files: system };
  const kind = asked ? panel.disk.at(asked).kind() : undefined;
  const existing = kind === "file" ? posix.dirname(asked) : asked;
  const path = kind ? existing : SITES_FOLDER;

  const folders: Listed[] = [];
  const files: Listed[] = [];
  for (const child of panel.disk.at(path).children()) {
    await panel.disk.breathe();
    const own = child.info();
    if (!own) continue;
    const isLink = own.kind === "link";
    const { kind, size, mtime, mode, owner } = (isLink && child.followed().info()) || own;
    const lnk = isLink ? ` -> ${child.linkTarget()}` : "";
    (kind === "directory" ? folders : files).push({
      nm: child.name,
      sz: size,
      mt: mtime,
      acc: octal(mode),
      user: owner,
      lnk,
    });
  }
  const shown = page(panel, folders.length + files.length, params.integer("showRow", 500), params.integer("p", 1));
  const start = Math.max(shown.start - overlap, 0);
  const end = start + shown.end - shown.start;
  const pastFolders = (index: number): number => Math.max(index - folders.length, 0);
  return {
    ...shown,
    path,
    folders: folders.slice(start, end),
    files: files.slice(pastFolders(start), pastFolders(end)),
  };
}

async function getDirNew(panel: Panel, params: Params): Promise<object> {
  const { path, folders, files, html } = await list(panel, params, 0);
  return { path, dir: folders, files, page: html, file_recycle: panel.state.recycleBin };
}

/** Every page but the first starts one entry early. */
async function getDir(panel: Panel, params: Params): Promise<object> {
  const { path, folders, files, html } = await list(panel, params, 1);
  const line = ({ nm, sz, mt, acc, user, lnk }: Listed): string =>
    [nm.replace(/[<>]/g, ""), sz, mt, acc, user, lnk, "", 0].join(";");
  return {
    PATH: path,
    DIR: folders.map(line),
    FILES: files.map(line),
    PAGE: html,
    FILE_RECYCLE: panel.state.recycleBin,
  };
}

/** Undefined if there is no such file. */
export async function download(panel: Panel, params: Params, range = ""): Promise<Reply | undefined> {
  const file = panel.disk.at(params.text("filename"));
  const size = file.info()?.size;
  if (size === undefined) return undefined;
  const headers = { "content-type": "application/octet-stream" };
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(range) ?? [];
  if (!first && !last) return { status: 200, headers, body: await buffer(readStream(file)) };
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (start > end) return { status: 416, headers: { "content-range": `bytes */${size}` } };
  const body = await buffer(readStream(file, { start, end }));
  return { status: 206, headers: { ...headers, "content-range": `bytes ${start}-${end}/${size}` }, body };
}

export const fileReadActions: Actions = {
  reads: {
    get_file_hash: (panel, params) => hashes(panel.disk.at(params.text("filename"))),
    get_file_attribute: attributes,
    upload_file_exists: fileExists,
    upload_files_exists: filesExist,
    GetDirNew: getDirNew,
    GetDir: getDir,
  },
};
