import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Disk } from "../disk/disk";
import type { Place } from "../disk/place";
import type { ReverseProxy } from "../rows";
import { md5 } from "../text";
import { glob } from "./includes";
import { proxyFolder } from "./paths";

const CACHE_MARK = "#Set Nginx Cache";
const HEADERS = [
  "X-Real-IP $remote_addr",
  "X-Forwarded-For $proxy_add_x_forwarded_for",
  "REMOTE-HOST $remote_addr",
  "Upgrade $http_upgrade",
  "Connection $connection_upgrade",
];

const pathOf = ({ sitename, proxyname }: ReverseProxy): string =>
  `${proxyFolder(sitename)}/${md5(proxyname)}_${sitename}.conf`;
const withSlash = (text: string): string => text.replace(/\/?$/, "/");
const literal = (text: string): string => text.replace(/\W/g, "\\$&");

const indented = (lines: string[]): string => lines.map((line) => `\n    ${line}`).join("");
const forAssets = (...lines: string[]): string[] => [
  'if ( $uri ~* "\\.(gif|png|jpg|css|js|woff|woff2)$" )',
  "{",
  ...[...lines, "expires 1m;"].map((line) => `    ${line}`),
  "}",
];
const validity = ({ cachetime }: ReverseProxy): string => `proxy_cache_valid 200 304 301 302 ${cachetime}m;`;

function cacheRules(proxy: ReverseProxy): string {
  return indented([
    ...forAssets(),
    "proxy_ignore_headers Set-Cookie Cache-Control expires;",
    "proxy_cache cache_one;",
    "proxy_cache_key $host$uri$is_args$args;",
    validity(proxy),
  ]);
}

/** What the panel writes when its cache switch is off. None of it turns off the cache of the `http` block. */
function plainRules(): string {
  const flag = `$static_file${randomBytes(4).toString("hex")}`;
  const forPages = [`if ( ${flag} = 0 )`, "{", "    add_header Cache-Control no-cache;", "}"];
  return indented([`set ${flag} 0;`, ...forAssets(`set ${flag} 1;`), ...forPages]);
}

function replacementRules({ subfilter }: ReverseProxy): string {
  const rules = (subfilter as { sub1?: string; sub2?: string }[])
    .filter(({ sub1 }) => sub1)
    .map(({ sub1, sub2 }) => `sub_filter ${JSON.stringify(sub1)} ${JSON.stringify(sub2)};`);
  return rules.length > 0 ? indented(['proxy_set_header Accept-Encoding "";', ...rules, "sub_filter_once off;"]) : "";
}

/** The panel searches the text, comments included, and never tests the result. */
function withCacheSwitch(text: string, proxy: ReverseProxy): string {
  const fromMark = (end: string): RegExp => RegExp(`\\n\\s*${CACHE_MARK}[^]*${end}`);
  const mark = indented([CACHE_MARK]);
  const isMarked = fromMark("").test(text);
  if (proxy.cache !== 1) {
    const replaced = isMarked ? fromMark("") : /\s+proxy_cache\s+cache_one.*[\s\w";$]+m;/;
    return text.replace(replaced, () => `${mark}${plainRules()}\n}\n#PROXY-END/`);
  }
  const timed = /proxy_cache_valid\s+200\s+304\s+301\s+302\s+\d+m;([^]+expires\s+\d+m;)?/;
  if (timed.test(text)) return text.replace(timed, validity(proxy));
  if (isMarked) return text.replace(fromMark("no-cache;(\\s*\\}(?=\\s*\\}))?"), () => mark + cacheRules(proxy));
  return text.replace(/proxy_set_header REMOTE-HOST \S+;/, (line) => line + mark + cacheRules(proxy));
}

/** Taking out the old replacements also takes all that lies between them and the file's last `off;`. */
function withReplacements(text: string, before: ReverseProxy, proxy: ReverseProxy): string {
  if (isDeepStrictEqual(before.subfilter, proxy.subfilter) && text.includes("sub_filter_once")) return text;
  const bare = text.includes("sub_filter") ? text.replace(/\s+proxy_set_header\s+Accept-Encoding[^]+off;/, "") : text;
  return bare.replaceAll(CACHE_MARK, () => `${CACHE_MARK}\n${replacementRules(proxy)}`);
}

/** One file for each proxy. nginx reads the file and never the row, so what a user adds to it takes effect. */
export class ProxyFiles {
  /** Each file's row, as it was when the file was last touched. */
  private readonly known = new Map<string, ReverseProxy>();

  constructor(
    private readonly disk: Disk,
    private readonly isBt: boolean,
  ) {}

  /** The file that nginx reads, and the name that it has while the proxy is off. */
  placesOf(proxy: ReverseProxy): [active: Place, parked: Place] {
    return [this.disk.entryAt(pathOf(proxy)), this.disk.entryAt(`${pathOf(proxy)}_bak`)];
  }

  /** A proxy that is created switched off gets an empty file. */
  create(proxy: ReverseProxy): void {
    this.disk.at(pathOf(proxy)).writeWithParents(proxy.type === 1 ? this.textOf(proxy) : "");
    this.known.set(pathOf(proxy), { ...proxy });
  }

  /** Replaces the old values where it finds them. With the cache off, all after the cache mark is written anew. */
  edit(before: ReverseProxy, proxy: ReverseProxy): void {
    const [active, parked] = this.placesOf(proxy);
    this.known.set(pathOf(proxy), { ...proxy });
    if (proxy.type !== 1) return active.exists() ? active.moveTo(parked) : undefined;
    if (parked.exists()) parked.moveTo(active);
    const text = active
      .text()
      .replace(RegExp(`location\\s+(\\^~\\s?)?${literal(before.proxydir)}`, "g"), () => `location ^~ ${proxy.proxydir}`)
      .replace(RegExp(`proxy_pass\\s+${literal(before.proxysite)}`, "g"), () => `proxy_pass ${proxy.proxysite}`)
      .replace(RegExp(`\\sHost\\s+${literal(before.todomain)}`, "g"), () => ` Host ${proxy.todomain}`);
    active.writeWithParents(withReplacements(withCacheSwitch(text, proxy), before, proxy));
  }

  /** Takes every file whose name begins with the proxy's own. The folder stays, with any other files in it. */
  remove(proxy: ReverseProxy): void {
    for (const path of glob(this.disk, `${pathOf(proxy)}*`)) this.disk.entryAt(path).remove();
    this.known.delete(pathOf(proxy));
  }

  /** Catches up with rows that a test has added, changed or removed. */
  follow(proxies: ReverseProxy[]): void {
    for (const [path, known] of this.known) if (!proxies.some((proxy) => pathOf(proxy) === path)) this.remove(known);
    for (const proxy of proxies) {
      const hasFile = (): boolean => this.placesOf(proxy).some((place) => place.exists());
      const known = this.known.get(pathOf(proxy));
      if (!known && !hasFile()) this.create({ ...proxy, type: 1 });
      if (known ? !isDeepStrictEqual(known, { ...proxy }) : proxy.type !== 1) this.edit(known ?? proxy, proxy);
      this.known.set(pathOf(proxy), { ...proxy });
    }
  }

  /** Only Baota's location keeps the vhost's regular expressions from matching first. */
  private textOf(proxy: ReverseProxy): string {
    const { proxydir, proxysite, todomain, advanced } = proxy;
    const path = advanced === 1 && (this.isBt || proxy.cache === 1) ? withSlash(proxydir) : proxydir;
    const lines = [
      `proxy_pass ${advanced === 1 ? withSlash(proxysite) : proxysite};`,
      ...[`Host ${todomain}`, ...HEADERS].map((header) => `proxy_set_header ${header};`),
      "proxy_http_version 1.1;",
      "add_header X-Cache $upstream_cache_status;",
      CACHE_MARK,
    ];
    const rules = indented(lines) + replacementRules(proxy) + (proxy.cache === 1 ? cacheRules(proxy) : plainRules());
    return `\n#PROXY-START${path}\n\nlocation ${this.isBt ? "^~ " : ""}${path}\n{${rules}\n}\n\n#PROXY-END${proxydir}`;
  }
}
