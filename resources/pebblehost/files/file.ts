import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { defineObject, inPlace, line, parsedBy, replaces, unixText } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { onGameServer, serverArgument } from "../server/server";
import { FilePassing } from "./passing";
import { filePath, namesIn } from "./paths";
import { MAX_READ_BYTES, readBytes, walk } from "./reading";
import { deleteFiles, makeFolders, writeFile } from "./remote";

const content = z
  .string()
  .overwrite(unixText)
  .refine(
    (text) => !text.includes("\0") && !text.includes("\uFFFD"),
    "must be UTF-8 text. Send other files with a Folder",
  )
  .refine(
    (text) => Buffer.byteLength(text) <= MAX_READ_BYTES,
    "must be at most 4 MiB. Send larger files with a Folder",
  );

const file = defineObject({
  type: "pebblehost:File",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** From the server's folder, such as `plugins/Shop/config.yml`. Missing folders are made, and stay. */
    path: replaces(line(1000).pipe(parsedBy(filePath)), { normalize: namesIn }),
    /** Text of up to 4 MiB, written with LF line ends. Pass it as a secret if it holds one. */
    content: inPlace(content, { normalize: unixText }),
  },
  parent: onGameServer,
  identity: ["path"],

  // A server's thousands of files are not offered for adoption.
  async find(api, server, id) {
    const names = namesIn(id);
    const path = names.join("/");
    const entry = (await walk(api, server, names))[names.length - 1];
    if (entry?.isFolder) refuse(`${path} is a folder on the server, not a file.`);
    return entry && { id: path, path, content: String(await readBytes(api, server, path, entry.size)) };
  },

  passing: {
    partsWith: ["pebblehost:Folder"],
    isOffered(api, listed, { content }, run) {
      const passing = new FilePassing(api, run, listed.path);
      return passing.withLock(async () => {
        const offer = await passing.offerOf(listed.path);
        return offer !== undefined && (offer.givenUp || unixText(listed.content) === content);
      });
    },
  },

  async create(api, { path, content }, { parent, exclusively }) {
    await exclusively(`folders ${parent.id}`, () => makeFolders(api, parent, namesIn(path).slice(0, -1)));
    await writeFile(api, parent, path, content);
    return path;
  },

  async converge(api, { path }, { content }, { changed, parent }) {
    if (changed("content")) await writeFile(api, parent, path, content);
  },

  async delete(api, { path }, run) {
    const passing = new FilePassing(api, run, path);
    passing.refuseIfAwaited();
    if (await passing.isWanted(path)) return run.progress(`${path} was not deleted: another resource declares it`);
    const names = namesIn(path);
    await deleteFiles(api, run.parent, names.slice(0, -1), names.slice(-1));
  },
});

/**
 * A text file on a game server. One that exists is only overwritten once it is adopted.
 * Deleting it deletes the file, which PebbleHost keeps in its bin for 24 hours.
 *
 * @example
 * ```ts
 * new pebblehost.File("shop", { server: "1a2b3c4d", path: "plugins/Shop/config.yml", content: "currency: coins\n" });
 * ```
 *
 * @importId `1a2b3c4d/plugins/Shop/config.yml`: the server, then the file's path.
 */
export class File extends resourceClass(file) {}
export type FileArgs = ArgsOf<typeof file>;
