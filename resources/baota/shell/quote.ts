// The only ways in which text gets into a script of ours.
import { gzipSync } from "node:zlib";

/** One word that the shell takes literally. */
export function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command that prints exactly this text, however long. */
export function printing(text: string): string {
  if (text.length < 2000 && !text.includes("\0")) return `printf %s ${quote(text)}`;
  return `printf %s ${gzipSync(text).toString("base64")} | base64 -d | gzip -d`;
}

/** A command that prints each item with a NUL after it, as `xargs -0` reads them. */
export function printingList(items: readonly string[]): string {
  if (items.length === 0) return ":";
  if (items.length < 50) return `printf '%s\\0' ${items.map(quote).join(" ")}`;
  return printing(items.map((item) => `${item}\0`).join(""));
}
