import { z } from "zod";
import { pebblehostApi, type PebblehostClient } from "../../../provider/clients/pebblehost";
import { defineObject, inPlace, line, parsedBy, replaces, unixText } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { type GameServer, onGameServer, serverArgument } from "../server/server";
import { folderAt, readText, walk } from "./reading";

/** The most that the panel reads back. */
const MAX_BYTES = 4 * 1024 * 1024;

/** The names along a path. The console shows the server's folder as /home/container. */
function namesIn(path: string): string[] {
  return path
    .replace(/^\/home\/container\//, "")
    .split(/[\\/]/)
    .filter((name) => name !== "" && name !== ".");
}

function relativePath(typed: string): string {
  const names = namesIn(typed);
  if (names.includes("..")) throw new Error('must lie inside the server\'s folder, without ".."');
  if (names.length === 0 || /[\\/]$/.test(typed)) throw new Error("must name a file, such as plugins/Shop/config.yml");
  if (names.some((name) => name !== name.trim())) throw new Error("must have no name that starts or ends with a space");
  return names.join("/");
}

const content = z
  .string()
  .overwrite(unixText)
  .refine((text) => !text.includes("\0") && !text.includes("\uFFFD"), "must be UTF-8 text. Send other files by SFTP")
  .refine((text) => Buffer.byteLength(text) <= MAX_BYTES, "must be at most 4 MiB. Send larger files by SFTP");

function write(api: PebblehostClient, server: GameServer, path: string, body: string): Promise<unknown> {
  return api.send("POST", `${server.path}/files/write`, { query: { file: `/${path}` }, body, repeatable: true });
}

const file = defineObject({
  type: "pebblehost:File",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** From the server's folder, such as `plugins/Shop/config.yml`. Missing folders are made, and stay. */
    path: replaces(line(1000).pipe(parsedBy(relativePath)), { fold: namesIn }),
    /** Text of up to 4 MiB, written with LF line ends. Pass it as a secret if it holds one. */
    content: inPlace(content, { fold: unixText }),
  },
  parent: onGameServer,
  identity: ["path"],

  // A server's thousands of files are not offered for adoption.
  async find(api, server, id) {
    const names = namesIn(id);
    const path = names.join("/");
    const entry = (await walk(api, server, names))[names.length - 1];
    if (entry?.isFolder) refuse(`${path} is a folder on the server, not a file.`);
    return entry && { id: path, path, content: await readText(api, server, path, entry.size) };
  },

  async create(api, { path, content }, { parent, exclusively }) {
    const folders = namesIn(path).slice(0, -1);
    await exclusively(`folders ${parent.id}`, async () => {
      for (let depth = (await walk(api, parent, folders)).length; depth < folders.length; depth++) {
        const body = { root: folderAt(folders.slice(0, depth)), name: folders[depth] };
        await api.send("POST", `${parent.path}/files/create-folder`, { body, repeatable: true });
      }
    });
    await write(api, parent, path, content);
    return path;
  },

  async converge(api, { path }, { content }, { changed, parent }) {
    if (changed("content")) await write(api, parent, path, content);
  },

  delete(api, { path }, { parent }) {
    const names = namesIn(path);
    const body = { root: folderAt(names.slice(0, -1)), files: names.slice(-1) };
    return api.send("POST", `${parent.path}/files/delete`, { body });
  },
});

/**
 * A text file on a game server. One that exists, such as `server.properties`, is only overwritten once it is adopted.
 * Deleting it deletes the file, which PebbleHost keeps in its bin for 24 hours.
 */
export class File extends resourceClass(file) {}
export type FileArgs = ArgsOf<typeof file>;
