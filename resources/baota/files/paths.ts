// Paths on the server. Many reach the panel's root shell unquoted, so only plain ones are accepted.
import { parsedBy } from "../../../provider/declaration";

const PLAIN_SEGMENT = /^(?!-)[\w.-]*[\w-]$/;
const RULE = "may hold only letters, digits, dots, hyphens and underscores between its slashes, and no ..";

function segmentsOf(typed: string): string[] {
  return typed
    .trim()
    .split(/[/\\]/)
    .filter((segment) => segment !== "" && segment !== ".");
}

export function isPlainPath(path: string): boolean {
  return path.split("/").every((segment) => segment === "" || PLAIN_SEGMENT.test(segment));
}

/** An absolute path, without a final slash. */
export const serverPath = parsedBy((typed) => {
  const path = `/${segmentsOf(typed).join("/")}`;
  if (!typed.trim().startsWith("/") || path === "/")
    throw new Error("must be an absolute path, such as /www/wwwroot/shop");
  if (!isPlainPath(path)) throw new Error(RULE);
  return path;
});

/** A path inside a release, without a slash at either end. It is empty for the release itself. */
export function plainRelativePath(typed: string): string {
  const path = segmentsOf(typed).join("/");
  if (!isPlainPath(path)) throw new Error(RULE);
  return path;
}

export function joinPath(...parts: string[]): string {
  return `/${parts.flatMap((part) => part.split("/").filter(Boolean)).join("/")}`;
}
