import { posix } from "node:path";
import type { Disk } from "../disk/disk";
import type { BaotaState } from "../state";
import { CONF_FOLDER } from "./paths";
import { type Directive, parseConfig, reject } from "./syntax";

/** They come with nginx, and hold nothing that is simulated. */
const STOCK_FILES = ["fastcgi.conf", "fastcgi_params", "pathinfo.conf", "proxy.conf"];
const MAX_DEPTH = 20;

export function missingFile(path: string, at: string): never {
  reject(`open() "${path}" failed (2: No such file or directory)`, at);
}

/** The paths that a pattern matches, in order. Only its last segment can have wildcards. */
export function glob(disk: Disk, pattern: string): string[] {
  const [folderPath, wanted] = [posix.dirname(pattern), posix.basename(pattern)];
  const folder = disk.at(folderPath);
  if (folder.kind() !== "directory") return [];
  const source = wanted.replace(/\W/g, (character) => ({ "*": ".*", "?": "." })[character] ?? `\\${character}`);
  const matcher = new RegExp(`^${wanted.startsWith(".") ? "" : "(?!\\.)"}${source}$`);
  return folder.children().flatMap(({ name }) => (matcher.test(name) ? `${folderPath}/${name}` : []));
}

/** A file's directives. Each `include` stays, with its full path, and is followed by what it brings in. */
export function readConfig(state: BaotaState, disk: Disk, path: string, from: string, depth = 0): Directive[] {
  const builtIn = [...STOCK_FILES, ...state.phpVersions.map((version) => `enable-php-${version}.conf`)];
  if (builtIn.some((name) => path === `${CONF_FOLDER}/${name}`)) return [];
  if (disk.at(path).kind() !== "file") missingFile(path, from);
  if (depth > MAX_DEPTH) reject(`"${path}" includes itself`, from);

  const expand = (directive: Directive): Directive[] => {
    if (directive.name !== "include") return [{ ...directive, block: directive.block.flatMap(expand) }];
    const pattern = posix.resolve(CONF_FOLDER, directive.values[0] ?? "");
    const paths = /[*?]/.test(pattern) ? glob(disk, pattern) : [pattern];
    const included = paths.flatMap((next) => readConfig(state, disk, next, directive.at, depth + 1));
    return [{ ...directive, values: [pattern] }, ...included];
  };
  return parseConfig(disk.at(path).text(), path).flatMap(expand);
}
