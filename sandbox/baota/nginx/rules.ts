import type { ReverseProxy } from "../rows";
import { type Directive, forbid, named, reject } from "./syntax";

/** Checks the directives of a `server` block, and gives the last argument of `try_files` in `location /`. */
export function fallbackOf(directives: Directive[], proxies: ReverseProxy[]): string | undefined {
  forbid(directives, ["server", "upstream", "map"]);
  const taken = new Set(proxies.map((proxy) => proxy.proxydir));
  let fallback;
  for (const { values, at, block } of named(directives, "location")) {
    if (values[0]?.startsWith("~")) continue;
    const match = values.filter((value) => value !== "^~").join(" ");
    if (taken.has(match)) reject(`duplicate location "${match}"`, at);
    taken.add(match);
    if (match === "/") fallback = named(block, "try_files").at(-1)?.values.at(-1);
  }
  return fallback;
}
