import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import { unescape } from "node:querystring";
import { htmlError, json, type Reply } from "../../core/simulator";
import { isObject } from "../../core/text";
import { type Call, fail, isUpstream, type Item, listOf, type Routes, timestamp } from "./call";
import {
  bytesOf,
  isBelowFile,
  isFile,
  MIB,
  moveTree,
  pathOf,
  putFolder,
  receiveFile,
  removeTree,
  sizeOf,
} from "./disk";
import { traitsOf } from "./flavours";
import { download, signedAddress, upload } from "./node";
import { DISK_FULL, NODE_FAULT, nodeFault, nodeRefusal, throughNode } from "./node-errors";
import type { FileEntry } from "./state";
import { validate } from "./validation";

const MAX_EDITABLE_BYTES = 4 * MIB;
/** The limit of the web server in front of the panel. */
const MAX_BODY_BYTES = 100 * MIB;

function queriedPath({ query }: Call, name: string): string {
  // The framework trims the query as it does the body.
  const text = query.get(name)?.trim();
  validate({ [name]: text || null }, { [name]: "required" });
  return pathOf(text);
}

function entryAt({ panel, server }: Call, path: string): FileEntry {
  const entry = server.files.get(path);
  if (entry) return entry;
  const status = traitsOf(panel).missingFileStatus;
  if (!isUpstream(panel)) fail(status, "DaemonConnectionException", "");
  return status < 500 ? nodeRefusal("The requested resources was not found on the system.", status) : nodeFault(status);
}

function listedFiles({ body }: Call): unknown[] {
  validate(body, { root: "present|string", files: "required|array" });
  return Object.values(body.files as object);
}

function listedPairs(call: Call, first: string, second: string): [string, unknown][] {
  return listedFiles(call).map((item) => {
    const fields = isObject(item) ? item : {};
    validate(fields, { [first]: "required|string", [second]: "required" });
    return [String(fields[first]), fields[second]];
  });
}

function mimeOf(entry: FileEntry): string {
  if (!isFile(entry)) return "inode/directory";
  const head = entry.content?.subarray(0, 3072);
  if (head?.length === 0) return "text/plain";
  if (head?.toString("latin1", 0, 4) === "PK\x03\x04") return "application/zip";
  return head && isUtf8(head) && !head.includes(0) ? "text/plain; charset=utf-8" : "application/octet-stream";
}

function fileItem({ panel }: Call, path: string, entry: FileEntry): Item {
  const [{ mode }, modified, mime] = [entry, timestamp(entry.modifiedAt), mimeOf(entry)];
  const letters = [..."rwxrwxrwx"].map((letter, bit) => (parseInt(mode, 8) & (256 >> bit) ? letter : "-")).join("");
  const common = {
    name: posix.basename(path),
    size: sizeOf(entry) ?? 4096,
    mode: (isFile(entry) ? "-" : "d") + letters,
  };
  const upstream = {
    mode_bits: mode,
    is_file: isFile(entry),
    is_symlink: false,
    mimetype: mime,
    created_at: modified,
    modified_at: modified,
  };
  return { object: "file_object", attributes: { ...common, ...(isUpstream(panel) ? upstream : { modified, mime }) } };
}

function write(call: Call): Reply | void {
  const { panel, server, request } = call;
  if (request.body.length > MAX_BODY_BYTES) return htmlError(413, "Request Entity Too Large");
  const path = queriedPath(call, "file");
  if (request.body.length === 0 && traitsOf(panel).emptyWrite === "refused") nodeRefusal("Missing Content-Length");
  const obstacle = receiveFile(panel, server, "write", path, request.body);
  if (obstacle === "full") nodeRefusal(DISK_FULL);
  if (obstacle === "folder")
    nodeRefusal("Cannot write file, name conflicts with an existing directory by the same name.");
  if (obstacle) nodeFault();
}

/** The node does the pairs side by side, so none can count on another, and a refusal does not undo the rest. */
function rename(call: Call): void {
  const { panel, server, body } = call;
  const before = new Set(server.files.keys());
  const pairs = listedPairs(call, "from", "to").map((names) => names.map((name) => pathOf(body.root, name)));
  let problem: "taken" | "impossible" | undefined;
  for (const [from = "", to = ""] of pairs) {
    if (from === to || !before.has(from) || !server.files.has(from)) continue;
    if (before.has(to) || server.files.has(to)) problem ??= "taken";
    else if (from === "/" || to.startsWith(`${from}/`) || isBelowFile(server, to)) problem ??= "impossible";
    else moveTree(server, from, to, panel.world.clock.now());
  }
  if (problem === "taken") nodeRefusal("Cannot move or rename file, destination already exists.");
  if (problem) nodeFault();
}

export const fileRoutes: Routes = {
  ...throughNode({
    "GET ~/files/list": (call) => {
      const folder = pathOf(call.query.get("directory")?.trim());
      if (isFile(entryAt(call, folder))) nodeFault();
      const entries = [...call.server.files].filter(([path]) => path !== "/" && posix.dirname(path) === folder);
      return json(listOf(entries.map(([path, entry]) => fileItem(call, path, entry))));
    },
    "GET ~/files/contents": (call) => {
      const entry = entryAt(call, queriedPath(call, "file"));
      if ((sizeOf(entry) ?? nodeFault(502, 200)) > MAX_EDITABLE_BYTES) {
        const detail = "The file you are attempting to open is too large to view in the file editor.";
        fail(400, "FileSizeTooLargeException", detail);
      }
      return {
        status: 200,
        headers: { "content-type": "text/plain; charset=UTF-8" },
        body: bytesOf(call.panel, entry),
      };
    },
    "POST ~/files/write": write,
    "PUT ~/files/rename": rename,
    "POST ~/files/create-folder": ({ panel, server, body }) => {
      validate(body, { root: "string", name: "required|string" });
      const path = pathOf(body.root, body.name);
      if (isFile(server.files.get(path)) || isBelowFile(server, path)) nodeFault();
      putFolder(server, path, panel.world.clock.now());
    },
    "POST ~/files/delete": (call) => {
      const tops = listedFiles(call).map((name) => pathOf(call.body.root, name));
      if (tops.some((top) => top === "/" || isBelowFile(call.server, top))) nodeFault();
      for (const top of tops) removeTree(call.server, top, call.panel.world.clock.now());
    },
    "POST ~/files/chmod": (call) => {
      for (const [file, mode] of listedPairs(call, "file", "mode")) {
        if (isUpstream(call.panel) && typeof mode !== "string") nodeRefusal(NODE_FAULT);
        if (!/^0?[0-7]{3}$/.test(String(mode))) nodeRefusal("Invalid file mode.");
        entryAt(call, pathOf(call.body.root, file)).mode = String(mode).slice(-3);
      }
    },
  }),
  // The panel signs these without asking the node, so a missing file has an address too.
  "GET ~/files/download": (call) => {
    const path = queriedPath(call, isUpstream(call.panel) ? "file" : "file_path");
    // This route alone decodes the path a second time.
    return signedAddress(call, "GET /download/file", () => download(call, pathOf(unescape(path))));
  },
  "GET ~/files/upload": (call) => signedAddress(call, "POST /upload/file", (request) => upload(call, request)),
};
