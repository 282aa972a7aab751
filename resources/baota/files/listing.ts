// Listing folders on the server.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { number, text, textOrEmpty } from "../../../provider/clients/replies";
import { isKind } from "../../../provider/errors";
import { unescapeHtml } from "../../../provider/text/html";

export interface RemoteEntry {
  /** A link to a folder counts as one. */
  folder: boolean;
  size: number;
  /** Unix seconds. */
  modified: number;
  mode: string;
  owner: string;
  /** The target, if it is a link. */
  link: string | undefined;
}

/** Entries by name, or in a whole tree, by relative path. */
export type Listing = Map<string, RemoteEntry>;

const PAGE_ROWS = 5000;

const entry = z.object({ nm: text, sz: number.catch(0), mt: number, acc: text, user: text, lnk: textOrEmpty });
const page = z.object({ path: text, dir: z.array(entry), files: z.array(entry) });
type Page = z.output<typeof page>;

/** `name;size;mtime;mode;owner;link;...`, in which the name may itself hold a semicolon. */
const oldEntry = z.preprocess(
  (line) =>
    typeof line === "string" &&
    /^(?<nm>.*?);(?<sz>\d+);(?<mt>\d+);(?<acc>\d+);(?<user>[^;]*);(?<lnk>[^;]*)/s.exec(line)?.groups,
  entry,
);
const oldPage = z
  .object({ PATH: text, DIR: z.array(oldEntry), FILES: z.array(oldEntry) })
  .transform(({ PATH, DIR, FILES }): Page => ({ path: PATH, dir: DIR, files: FILES }));

const withoutGetDirNew = new WeakSet<BaotaClient>();

async function readPage(api: BaotaClient, path: string, p: number): Promise<Page> {
  const params = { path, p, showRow: PAGE_ROWS };
  if (withoutGetDirNew.has(api)) return api.send("files/GetDir", params, oldPage);
  try {
    return await api.send("files/GetDirNew", params, page);
  } catch (error) {
    if (!isKind(error, "refused")) throw error;
    const listed = await api.send("files/GetDir", params, oldPage);
    withoutGetDirNew.add(api);
    return listed;
  }
}

/** A folder's entries, or nothing if there is no such folder. */
export async function listFolder(api: BaotaClient, path: string): Promise<Listing | undefined> {
  const listing: Listing = new Map();
  for (let p = 1, before = -1; listing.size > before; p++) {
    before = listing.size;
    const { path: listed, dir, files } = await readPage(api, path, p);
    // For a path that is missing, the panel lists /www/wwwroot instead.
    if (unescapeHtml(listed).replace(/\/+$/, "") !== path) return undefined;
    for (const [index, { nm, sz, mt, acc, user, lnk }] of [...dir, ...files].entries()) {
      const link = unescapeHtml(lnk).replace(/^\s*->\s*/, "") || undefined;
      listing.set(unescapeHtml(nm), {
        folder: index < dir.length,
        size: sz,
        modified: mt,
        mode: acc,
        owner: user,
        link,
      });
    }
    if (dir.length + files.length < PAGE_ROWS) break;
  }
  return listing;
}

/** Whether the panel's filters let a folder of this name be asked for. */
export function isListable(name: string): boolean {
  return !/\.$|->|\\|&#?\w+;/.test(name);
}
