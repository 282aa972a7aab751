import { type Directive, forbid, named, reject } from "./syntax";

/** A `location` block with a plain path. Those with a regular expression or a name have no effect. */
export interface Location {
  modifier: "=" | "^~" | "";
  path: string;
  root?: string;
  defaultType?: string;
  /** The last argument of `try_files`. */
  fallback?: string;
  returns?: { status: number; text?: string };
  proxyPass?: string;
  /** Names and values of `proxy_set_header`, with their variables. */
  proxyHeaders: string[][];
  /** Its own directives, then those of its server that it inherits because it has none of their name. */
  directives: Directive[];
}

/** A block may have each of these once. */
const SINGLE = ["proxy_cache", "proxy_cache_key", "proxy_buffering", "expires"];

function forbidRepeats(block: Directive[]): void {
  for (const name of SINGLE) {
    const [, second] = named(block, name);
    if (second) reject(`"${name}" directive is duplicate`, second.at);
  }
}

/** Checks the directives of a `server` block, and gives its locations. */
export function locationsIn(server: Directive[]): Location[] {
  forbid(server, ["server", "upstream", "map"]);
  forbidRepeats(server);
  const locations: Location[] = [];
  for (const { values, at, block } of named(server, "location")) {
    const [, modifier = "", path = ""] = /^(=|\^~)? ?(.*)/s.exec(values.join(" ")) ?? [];
    if (/^[~@]/.test(path)) continue;
    if (locations.some((other) => other.path === path && (other.modifier === "=") === (modifier === "=")))
      reject(`duplicate location "${path}"`, at);
    locations.push({ modifier: modifier as Location["modifier"], path, ...contentOf(block, server) });
  }
  return locations;
}

function contentOf(block: Directive[], server: Directive[]): Omit<Location, "modifier" | "path"> {
  forbidRepeats(block);
  const inherited = server.filter(({ name }) => name.startsWith("proxy_") && named(block, name).length === 0);
  const directives = [...block, ...inherited];
  const valuesOf = (name: string): string[] => named(block, name)[0]?.values ?? [];
  const [code, text] = valuesOf("return");
  const returns = Number(code) ? { status: Number(code), text } : { status: 302, text: code };
  return {
    root: valuesOf("root")[0],
    defaultType: valuesOf("default_type")[0],
    fallback: valuesOf("try_files").at(-1),
    returns: code === undefined ? undefined : returns,
    proxyPass: valuesOf("proxy_pass")[0],
    proxyHeaders: named(directives, "proxy_set_header").map(({ values }) => values),
    directives,
  };
}

/** An exact match, or else the longest prefix. */
export function locationFor(locations: Location[], path: string): Location | undefined {
  const exact = locations.find((location) => location.modifier === "=" && location.path === path);
  const prefixes = locations.filter((location) => location.modifier !== "=" && path.startsWith(location.path));
  return exact ?? prefixes.sort((a, b) => b.path.length - a.path.length)[0];
}

/** nginx sends a request for `/api` to `/api/` when that is proxied. */
export function wantsFinalSlash(locations: Location[], path: string): boolean {
  const isProxied = locations.some((location) => location.proxyPass && location.path === `${path}/`);
  return isProxied && !locations.some((location) => location.path === path);
}
