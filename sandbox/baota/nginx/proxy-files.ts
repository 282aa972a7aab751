import { isDeepStrictEqual } from "node:util";
import type { Disk } from "../disk/disk";
import type { Place } from "../disk/place";
import type { ReverseProxy } from "../rows";
import { md5 } from "../text";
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

function ending({ cache, cachetime, proxydir }: ReverseProxy): string {
  const rule = cache ? `proxy_cache_valid 200 304 301 302 ${cachetime}m;` : "add_header Cache-Control no-cache;";
  return `${CACHE_MARK}\n    ${rule}\n}\n\n#PROXY-END${proxydir}`;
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

  /** Replaces the old values where it finds them. All after the cache mark is written anew. */
  edit(before: ReverseProxy, proxy: ReverseProxy): void {
    const [active, parked] = this.placesOf(proxy);
    this.known.set(pathOf(proxy), { ...proxy });
    if (proxy.type !== 1) return active.exists() ? active.moveTo(parked) : undefined;
    if (parked.exists()) parked.moveTo(active);
    const text = active
      .text()
      .replace(RegExp(`location\\s+(\\^~\\s?)?${literal(before.proxydir)}`, "g"), () => `location ^~ ${proxy.proxydir}`)
      .replace(RegExp(`proxy_pass\\s+${literal(before.proxysite)}`, "g"), () => `proxy_pass ${proxy.proxysite}`)
      .replace(RegExp(`\\sHost\\s+${literal(before.todomain)}`, "g"), () => ` Host ${proxy.todomain}`)
      .replace(RegExp(`${CACHE_MARK}[^]*`), () => ending(proxy));
    active.writeWithParents(text);
  }

  /** The folder stays, with any other files in it. */
  remove(proxy: ReverseProxy): void {
    for (const place of this.placesOf(proxy)) if (place.exists()) place.remove();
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
      ending(proxy),
    ];
    return `\n#PROXY-START${path}\n\nlocation ${this.isBt ? "^~ " : ""}${path}\n{\n    ${lines.join("\n    ")}`;
  }
}
