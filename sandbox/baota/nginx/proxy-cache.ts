// nginx's proxy cache, as ngx_http_proxy_module documents it. Both panels turn it on for the whole `http` block.
import { buffer } from "node:stream/consumers";
import type { Clock } from "../../core/clock";
import type { Reply, Request } from "../../core/simulator";
import { type Directive, named } from "./syntax";
import { interpolate } from "./variables";

/** nginx wants a whole reply to store, so it keeps these from the application. */
const WITHHELD = ["range", "if-range", "if-match", "if-none-match", "if-modified-since", "if-unmodified-since"];
const STORED_STATUSES = [200, 301, 302];
const UNIT_SECONDS: Record<string, number> = { m: 60, h: 3600, d: 86_400 };

export function secondsIn(time: string): number {
  return parseInt(time) * (UNIT_SECONDS[time.slice(-1)] ?? 1);
}

const valuesOf = (directives: Directive[], name: string): string[] =>
  named(directives, name).flatMap(({ values }) => values);

/** The reply's own headers come before `proxy_cache_valid`. `Authorization` in the request counts for nothing. */
function secondsToKeep({ status, headers = {} }: Reply, directives: Directive[]): number {
  const ignored = valuesOf(directives, "proxy_ignore_headers").map((name) => name.toLowerCase());
  const header = (name: string): string => (ignored.includes(name) ? "" : String(headers[name] ?? ""));
  const control = header("cache-control");
  if (header("set-cookie") || /no-cache|no-store|private/.test(control)) return 0;
  const maxAge = /s-maxage=(\d+)/.exec(control) ?? /max-age=(\d+)/.exec(control);
  if (maxAge) return Number(maxAge[1]);
  const time = valuesOf(directives, "proxy_cache_valid").at(-1);
  return time && STORED_STATUSES.includes(status) ? secondsIn(time) : 0;
}

export class ProxyCache {
  private readonly entries = new Map<string, { reply: Reply; until: number }>();

  constructor(private readonly clock: Clock) {}

  /** Answers from the cache or through `pass`, as a location with these directives does. */
  async answer(directives: Directive[], request: Request, pass: (sent: Request) => Promise<Reply>): Promise<Reply> {
    const [zone] = valuesOf(directives, "proxy_cache");
    if (zone === "off" || !["GET", "HEAD"].includes(request.method)) return pass(request);
    const holds = (name: string): boolean =>
      valuesOf(directives, name).some((value) => !["", "0"].includes(interpolate(value, request)));
    const [pattern = "$scheme$proxy_host$request_uri"] = valuesOf(directives, "proxy_cache_key");
    const proxy_host = valuesOf(directives, "proxy_pass").join();
    const key = interpolate(pattern, request, { proxy_host, uri: request.url.pathname, args: request.url.search });
    const stored = holds("proxy_cache_bypass") ? undefined : this.entries.get(key);
    if (stored && stored.until > this.clock.now()) return stored.reply;

    const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => !WITHHELD.includes(name)));
    const { stream, ...rest } = await pass({ ...request, method: "GET", headers });
    const isStorable = !holds("proxy_no_cache") && !valuesOf(directives, "proxy_buffering").includes("off");
    const seconds = isStorable ? secondsToKeep(rest, directives) : 0;
    if (!stream || seconds === 0) return { ...rest, stream };
    const reply = { ...rest, body: await buffer(stream) };
    this.entries.set(key, { reply, until: this.clock.now() + seconds * 1000 });
    return reply;
  }
}
