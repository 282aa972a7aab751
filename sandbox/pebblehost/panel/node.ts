// The node's own HTTP server, which takes uploads and gives downloads at addresses that the panel signs.
import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { json, type Reply, type Request } from "../../core/simulator";
import { randomText } from "../../core/text";
import type { Call, Panel } from "./call";
import { bytesOf, MIB, pathOf, receiveFile } from "./disk";
import { fileParts } from "./multipart";
import { DISK_FULL, NODE_FAULT } from "./node-errors";

const ADDRESS_LIFE_MS = 15 * 60_000;

function failure(error: string, status: number): Reply {
  return json({ error, request_id: randomUUID() }, status);
}

/** `route` is the one request that the address is good for, such as `POST /upload/file`. */
export function signedAddress({ panel, server }: Call, route: string, use: (request: Request) => Reply): Reply {
  const token = randomText(32);
  const expiresAt = panel.world.clock.now() + ADDRESS_LIFE_MS;
  panel.signedUrls.set(token, {
    route,
    expiresAt,
    use: (request) => (server.nodeDown ? { status: 502 } : use(request)),
  });
  return json({ object: "signed_url", attributes: { url: `${panel.nodeUrl}${route.split(" ")[1]}?token=${token}` } });
}

export function describeAtNode({ method, url }: Request): { action: string; write: boolean } {
  return { action: `${method} ${url.pathname}`, write: method !== "GET" };
}

export function answerAtNode(panel: Panel, request: Request): Reply {
  const token = request.url.searchParams.get("token") ?? "";
  const signed = panel.signedUrls.get(token);
  panel.signedUrls.delete(token);
  const valid = signed?.route === describeAtNode(request).action && signed.expiresAt > panel.world.clock.now();
  return valid ? signed.use(request) : json({ error: "The requested resource was not found on this server." }, 404);
}

export function upload({ panel, server }: Call, request: Request): Reply {
  const files = fileParts(request, "files");
  if (files.length === 0) return json({ error: "No files were found on the request body." }, 400);
  const tooLarge = files.find(({ content }) => content.length > server.uploadLimitMb * MIB);
  if (tooLarge) {
    const error = `File ${tooLarge.name} is larger than the maximum file upload size of ${server.uploadLimitMb} MB.`;
    return json({ error }, 400);
  }
  const folder = panel.dialect.uploadDirectory === "honoured" ? request.url.searchParams.get("directory") : "/";
  // Those before a failure stay.
  for (const { name, content } of files) {
    const obstacle = receiveFile(panel, server, "upload", pathOf(folder, posix.basename(name)), content);
    if (obstacle === "folder") return failure("Cannot perform that action: file is a directory.", 400);
    if (obstacle) return obstacle === "full" ? failure(DISK_FULL, 400) : failure(NODE_FAULT, 500);
  }
  return { status: 200 };
}

export function download({ panel, server }: Call, path: string): Reply {
  const body = bytesOf(panel, server.files.get(path));
  if (!body) return failure(NODE_FAULT, 500);
  const headers = {
    "content-disposition": `attachment; filename="${encodeURI(posix.basename(path))}"`,
    "content-type": "application/octet-stream",
    "content-length": String(body.length),
  };
  return { status: 200, headers, body };
}
