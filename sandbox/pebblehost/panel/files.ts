import { posix } from "node:path";
import { catchEarlyReply, json, type Reply, type Request } from "../../core/simulator";
import { isObject, randomText } from "../../core/text";
import { type Call, fail, isUpstream, type Item, listOf, type Routes, timestamp } from "./call";
import type { FileEntry } from "./state";
import { validate } from "./validation";

const MAX_EDITABLE_BYTES = 4 * 1024 * 1024;

function pathOf(...parts: unknown[]): string {
  return posix.resolve("/", posix.join("/", ...parts.map((part) => String(part ?? ""))));
}

function queriedPath({ query }: Call, name: string): string {
  validate({ [name]: query.get(name) || null }, { [name]: "required" });
  return pathOf(query.get(name));
}

function nodeError(detail: string, status = 400): never {
  return fail(status, "DaemonConnectionException", detail);
}

function entryAt({ panel, server }: Call, path: string): FileEntry {
  return server.files.get(path) ?? nodeError("", panel.dialect.missingFileStatus);
}

function contentAt(call: Call, path: string): Buffer {
  return entryAt(call, path).content ?? nodeError("Cannot perform that action: file is a directory.");
}

/** Makes a file, or without content a folder, and the folders above it. */
function put(call: Call, path: string, content?: Buffer): void {
  const { files } = call.server;
  const existing = files.get(path);
  if (existing && !existing.content !== !content) nodeError("Cannot perform that action: the name is taken.");
  if (existing && !content) return;
  if (path !== "/") put(call, posix.dirname(path));
  const mode = existing?.mode ?? (content ? "644" : "755");
  files.set(path, { content, mode, modifiedAt: call.panel.world.clock.now() });
}

function subtree({ server }: Call, top: string): [string, FileEntry][] {
  return [...server.files].filter(([path]) => path === top || path.startsWith(`${top}/`));
}

function listedFiles({ body }: Call): unknown[] {
  validate(body, { root: "present|string", files: "required|array" });
  return Object.values(body.files as object);
}

function listedPairs(call: Call, first: string, second: string): [string, string][] {
  return listedFiles(call).map((item) => {
    const fields = isObject(item) ? item : {};
    validate(fields, { [first]: "required|string", [second]: "required" });
    return [String(fields[first]), String(fields[second])];
  });
}

function fileItem({ panel }: Call, path: string, { content, mode, modifiedAt }: FileEntry): Item {
  const [name, size, modified] = [posix.basename(path), content?.length ?? 4096, timestamp(modifiedAt)];
  const mime = content ? "text/plain" : "inode/directory";
  const letters = [..."rwxrwxrwx"].map((letter, bit) => (parseInt(mode, 8) & (256 >> bit) ? letter : "-")).join("");
  const common = { name, size, mode: (content ? "-" : "d") + letters };
  const upstream = { mode_bits: mode, is_file: !!content, is_symlink: false, mimetype: mime, modified_at: modified };
  return { object: "file_object", attributes: { ...common, ...(isUpstream(panel) ? upstream : { modified, mime }) } };
}

function signedUrl({ panel, request }: Call, use: (request: Request) => Reply | Promise<Reply>): Reply {
  const token = randomText(32);
  panel.signedUrls.set(token, use);
  return json({ object: "signed_url", attributes: { url: `${request.url.origin}/node/file?token=${token}` } });
}

async function receiveUpload(call: Call, { headers, body, url }: Request): Promise<Reply> {
  const posted = new Response(body, { headers: { "content-type": headers["content-type"] ?? "" } });
  const form = await posted.formData().catch(() => new FormData());
  const files = form.getAll("files").filter((file) => typeof file !== "string");
  if (files.length === 0) return json({ error: "No files were found on the request body." }, 400);
  const uploads = await Promise.all(files.map(async (file) => ({ name: file.name, bytes: await file.arrayBuffer() })));
  return catchEarlyReply(() => {
    for (const { name, bytes } of uploads)
      put(call, pathOf(url.searchParams.get("directory"), name), Buffer.from(bytes));
    return { status: 200 };
  });
}

export const fileRoutes: Routes = {
  "GET ~/files/list": (call) => {
    const folder = pathOf(call.query.get("directory"));
    if (entryAt(call, folder).content) nodeError("Cannot perform that action: not a directory.");
    const entries = [...call.server.files].filter(([path]) => path !== "/" && posix.dirname(path) === folder);
    return json(listOf(entries.map(([path, entry]) => fileItem(call, path, entry))));
  },
  "GET ~/files/contents": (call) => {
    const body = contentAt(call, queriedPath(call, "file"));
    if (body.length > MAX_EDITABLE_BYTES) {
      fail(
        400,
        "FileSizeTooLargeException",
        "The file you are attempting to open is too large to view in the file editor.",
      );
    }
    return { status: 200, headers: { "content-type": "text/plain" }, body };
  },
  "POST ~/files/write": (call) => put(call, queriedPath(call, "file"), call.request.body),
  "POST ~/files/create-folder": (call) => {
    validate(call.body, { root: "string", name: "required|string" });
    put(call, pathOf(call.body.root, call.body.name));
  },
  "POST ~/files/delete": (call) => {
    const tops = listedFiles(call).map((name) => pathOf(call.body.root, name));
    if (tops.includes("/")) nodeError("Cannot delete the root directory.");
    for (const [path] of tops.flatMap((top) => subtree(call, top))) call.server.files.delete(path);
  },
  "PUT ~/files/rename": (call) => {
    const { files } = call.server;
    for (const names of listedPairs(call, "from", "to")) {
      const [from, to] = [pathOf(call.body.root, names[0]), pathOf(call.body.root, names[1])];
      entryAt(call, from);
      if (files.has(to)) nodeError("Cannot move or rename file, destination already exists.");
      if (from === "/" || to.startsWith(`${from}/`)) nodeError("Cannot move a directory into itself.");
      put(call, posix.dirname(to));
      for (const [path, entry] of subtree(call, from)) {
        files.delete(path);
        files.set(to + path.slice(from.length), entry);
      }
    }
  },
  "POST ~/files/chmod": (call) => {
    for (const [file, mode] of listedPairs(call, "file", "mode")) {
      if (!/^0?[0-7]{3}$/.test(mode)) nodeError("Invalid file mode.");
      entryAt(call, pathOf(call.body.root, file)).mode = mode.slice(-3);
    }
  },
  "GET ~/files/download": (call) => {
    const body = contentAt(call, queriedPath(call, isUpstream(call.panel) ? "file" : "file_path"));
    return signedUrl(call, () => ({ status: 200, headers: { "content-type": "application/octet-stream" }, body }));
  },
  "GET ~/files/upload": (call) => signedUrl(call, (request) => receiveUpload(call, request)),
};
