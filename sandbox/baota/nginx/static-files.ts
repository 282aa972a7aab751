import { buffer } from "node:stream/consumers";
import { htmlError, type Reply } from "../../core/simulator";
import type { Disk } from "../disk/disk";
import type { Place } from "../disk/place";
import { readStream } from "../disk/real-file";

const CONTENT_TYPES: [RegExp, string, maxAgeSeconds?: number][] = [
  [/\.(html?|php)$/, "text/html"],
  [/\.txt$/, "text/plain"],
  [/\.json$/, "application/json"],
  [/\.svg$/, "image/svg+xml"],
  [/\.js$/, "application/javascript", 12 * 3600],
  [/\.css$/, "text/css", 12 * 3600],
  [/\.png$/, "image/png", 30 * 86_400],
  [/\.jpe?g$/, "image/jpeg", 30 * 86_400],
  [/\.gif$/, "image/gif", 30 * 86_400],
];

interface Folder {
  root: string;
  index: string[];
  defaultType?: string;
}

/** The extension decides, and `default_type` only where that is unknown. */
export function contentType(path: string, defaultType = "application/octet-stream"): string {
  return CONTENT_TYPES.find(([pattern]) => pattern.test(path))?.[1] ?? defaultType;
}

export async function serveFile(disk: Disk, folder: Folder, path: string): Promise<Reply> {
  const place = disk.at(folder.root + path);
  const kind = place.kind();
  if (!kind || (kind === "file" && path.endsWith("/"))) return htmlError(404, "Not Found");
  if (kind === "directory") {
    if (!path.endsWith("/")) return redirect(301, encodeURI(`${path}/`));
    const index = folder.index.find((name) => place.child(name).followed().kind() === "file");
    return index ? serveFile(disk, folder, path + index) : htmlError(403, "Forbidden");
  }
  if (!isReadableByWww(place)) return htmlError(403, "Forbidden");
  const maxAge = CONTENT_TYPES.find(([pattern]) => pattern.test(path))?.[2];
  const type = contentType(path, folder.defaultType);
  const headers = { "content-type": type, ...(maxAge && { "cache-control": `max-age=${maxAge}` }) };
  return { status: 200, headers, body: await buffer(readStream(place)) };
}

function isReadableByWww(file: Place): boolean {
  const permits = (place: Place, bit: number): boolean => {
    const { owner, mode } = place.requireInfo();
    return ((owner === "www" ? mode >> 6 : mode) & bit) !== 0;
  };
  for (let folder = file.parent; folder.path !== "/"; folder = folder.parent) if (!permits(folder, 0o1)) return false;
  return permits(file, 0o4);
}

export function redirect(status: number, location: string): Reply {
  return { status, headers: { location: location.replace(/[^ -~]+/g, encodeURI) } };
}
