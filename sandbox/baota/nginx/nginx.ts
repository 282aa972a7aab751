import type { Clock } from "../../core/clock";
import type { Disk } from "../disk/disk";
import type { Redirect, ReverseProxy, Vhost } from "../rows";
import type { BaotaState } from "../state";
import { parseRules, type Rules } from "./rules";

const VHOSTS = "/www/server/panel/vhost";

export const rewritePath = (siteName: string): string => `${VHOSTS}/rewrite/${siteName}.conf`;
export const vhostPath = (siteName: string): string => `${VHOSTS}/nginx/${siteName}.conf`;

/** A site as the running nginx knows it. */
export interface LoadedSite extends Vhost {
  rules: Rules;
  proxies: ReverseProxy[];
  redirects: Redirect[];
}

/** Keeps the stored config apart from the loaded one: they differ after a reload that failed. */
export class Nginx {
  private loaded: LoadedSite[] = [];
  private readonly coming: { at: number; sites: LoadedSite[] }[] = [];
  private readonly written = new WeakMap<Vhost, string>();

  constructor(
    private readonly state: BaotaState,
    private readonly disk: Disk,
    private readonly clock: Clock,
  ) {}

  sites(): LoadedSite[] {
    while (this.coming[0] && this.coming[0].at <= this.clock.now()) this.loaded = this.coming.shift()?.sites ?? [];
    return this.loaded;
  }

  /** What `nginx -t` prints if the config is invalid. */
  test(sites = this.stored()): string | undefined {
    const problem = this.state.brokenVhost
      ? `unknown directive "broken" in ${vhostPath("other.example.net")}:1`
      : sites.map((site) => this.problemOf(site)).find(Boolean);
    if (!problem) return undefined;
    const time = new Date(this.clock.now()).toISOString().slice(0, 19).replace("T", " ").replaceAll("-", "/");
    return `${time} [emerg] 1#1: ${problem}\nnginx: configuration file /www/server/nginx/conf/nginx.conf test failed\n`;
  }

  reload(): boolean {
    for (const vhost of this.state.vhosts) this.writeVhostFile(vhost);
    const sites = this.stored();
    if (this.test(sites)) return false;
    this.coming.push({ at: this.clock.now() + this.state.reloadDelayMs, sites });
    this.sites();
    return true;
  }

  private stored(): LoadedSite[] {
    return this.state.vhosts.map((vhost) => {
      const included = <Row extends { sitename: string; type: number }>(rows: Row[]): Row[] =>
        rows.filter((row) => !vhost.includesDisabled && row.sitename === vhost.name && row.type === 1);
      const rules = parseRules(vhost.includesDisabled ? "" : this.disk.at(rewritePath(vhost.name)).text());
      const copy = structuredClone({
        ...vhost,
        proxies: included(this.state.proxies),
        redirects: included(this.state.redirects),
      });
      return { ...copy, rules };
    });
  }

  private problemOf({ name, php, includesDisabled, rules, proxies }: LoadedSite): string | undefined {
    if (!includesDisabled && !this.state.phpVersions.includes(php)) {
      return `open() "/www/server/nginx/conf/enable-php-${php}.conf" failed (2: No such file or directory) in ${vhostPath(name)}`;
    }
    if (rules.problem) return `${rules.problem.text} in ${rewritePath(name)}:${rules.problem.line}`;
    const clash = proxies.find((proxy) => rules.locations.has(proxy.proxydir))?.proxydir;
    return clash && `duplicate location "${clash}" in ${rewritePath(name)}:${rules.locations.get(clash)}`;
  }

  /** The file is there to be read. Edits to it have no effect. */
  private writeVhostFile(vhost: Vhost): void {
    const include = vhost.includesDisabled ? "#include" : "include";
    const lines = [
      "listen 80;",
      ...(vhost.ssl ? ["listen 443 ssl;", 'add_header Strict-Transport-Security "max-age=31536000";'] : []),
      `server_name ${vhost.serverNames.join(" ")};`,
      `root ${vhost.root};`,
      `${include} enable-php-${vhost.php}.conf;`,
      `${include} ${rewritePath(vhost.name)};`,
    ];
    const text = `server\n{\n${lines.map((line) => `    ${line}\n`).join("")}}\n`;
    if (this.written.get(vhost) !== text) this.disk.at(vhostPath(vhost.name)).writeWithParents(text);
    this.written.set(vhost, text);
  }
}
