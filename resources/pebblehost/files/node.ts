// Two transfers go straight to the server's machine. They use URLs that the panel signs, and never the API token.
import { createHash, randomUUID } from "node:crypto";
import { posix } from "node:path";
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { HostkitError } from "../../../provider/errors";
import { type HttpRequest, Wire } from "../../../provider/http/wire";
import { item } from "../replies";
import type { GameServer } from "../server/attributes";

const TIMEOUT_MS = 10 * 60_000;
const signedAddress = item(z.object({ url: z.url({ protocol: /^https?$/ }).transform((url) => new URL(url)) }));

async function askNode(url: URL, request: Omit<HttpRequest, "target">): Promise<void> {
  const wire = new Wire(url);
  const { status } = await wire
    .exchange({ ...request, target: url.pathname + url.search }, TIMEOUT_MS)
    .finally(() => wire.close());
  if (status >= 300)
    throw new HostkitError("refused", `The server's machine, ${url.host}, answered HTTP ${status}.`, { status });
}

export async function uploadEmptyFile(api: PebblehostClient, server: GameServer, path: string): Promise<void> {
  const { url } = await api.send("GET", `${server.path}/files/upload`, {}, signedAddress);
  url.searchParams.set("directory", posix.dirname(`/${path}`));
  const boundary = randomUUID();
  const name = posix.basename(path).replace(/["\\]/g, "\\$&");
  const part = `Content-Disposition: form-data; name="files"; filename="${name}"\r\nContent-Type: application/octet-stream`;
  await askNode(url, {
    method: "POST",
    headers: { "content-type": `multipart/form-data; boundary=${boundary}` },
    body: `--${boundary}\r\n${part}\r\n\r\n\r\n--${boundary}--\r\n`,
  });
}

async function download(
  api: PebblehostClient,
  server: GameServer,
  path: string,
  sink: (chunk: Buffer) => unknown,
): Promise<void> {
  // PebbleHost and stock Pterodactyl each have their own name for it.
  const query = { file: `/${path}`, file_path: `/${path}` };
  const { url } = await api.send("GET", `${server.path}/files/download`, { query }, signedAddress);
  await askNode(url, { method: "GET", sink });
}

/** Hashes a file that is too large for the panel to return, without keeping it in memory. */
export async function sha1OfDownload(api: PebblehostClient, server: GameServer, path: string): Promise<string> {
  const hash = createHash("sha1");
  await download(api, server, path, (chunk) => hash.update(chunk));
  return hash.digest("hex");
}

/** The machine sends a file only whole, so all but this part is dropped as it arrives. */
export async function sliceOfDownload(
  api: PebblehostClient,
  server: GameServer,
  path: string,
  start: number,
  end: number,
): Promise<Buffer> {
  const parts: Buffer[] = [];
  let offset = 0;
  await download(api, server, path, (chunk) => {
    const part = chunk.subarray(Math.max(0, start - offset), Math.max(0, end - offset));
    if (part.length > 0) parts.push(Buffer.from(part));
    offset += chunk.length;
  });
  return Buffer.concat(parts);
}
