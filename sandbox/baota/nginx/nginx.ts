import type { Clock } from "../../core/clock";
import type { Disk } from "../disk/disk";
import { isPanelException } from "../exception";
import type { BaotaState } from "../state";
import { glob } from "./includes";
import type { LoadedSite } from "./loaded-site";
import { loadPanelSite } from "./panel-sites";
import { MAIN_CONF, VHOST_FOLDER, vhostPath } from "./paths";
import { ProxyCache } from "./proxy-cache";
import { ProxyFiles } from "./proxy-files";
import { loadServerBlocks } from "./server-blocks";
import { ConfigError, reject } from "./syntax";
import { vhostFiles } from "./vhost-files";

/** Keeps the stored config apart from the loaded one: they differ after a reload that failed. */
export class Nginx {
  readonly proxyFiles: ProxyFiles;
  /** It is on disk, so a reload leaves it as it is. */
  readonly cache: ProxyCache;
  private loaded: LoadedSite[] = [];
  private readonly coming: { at: number; sites: LoadedSite[] }[] = [];
  private written = new Map<string, string>();

  constructor(
    private readonly state: BaotaState,
    private readonly disk: Disk,
    private readonly clock: Clock,
    private readonly isBt: boolean,
  ) {
    this.proxyFiles = new ProxyFiles(disk, isBt);
    this.cache = new ProxyCache(clock);
  }

  sites(): LoadedSite[] {
    while (this.coming[0] && this.coming[0].at <= this.clock.now()) this.loaded = this.coming.shift()?.sites ?? [];
    return this.loaded;
  }

  /** What `nginx -t` prints if the config is invalid. */
  test(): string | undefined {
    const { problem } = this.read();
    if (!problem) return undefined;
    const time = new Date(this.clock.now()).toISOString().slice(0, 19).replace("T", " ").replaceAll("-", "/");
    return `${time} [emerg] 1#1: ${problem}\nnginx: configuration file ${MAIN_CONF} test failed\n`;
  }

  reload(): boolean {
    this.writeFiles();
    const { sites } = this.read();
    if (!sites) return false;
    this.coming.push({ at: this.clock.now() + this.state.reloadDelayMs, sites: structuredClone(sites) });
    this.sites();
    return true;
  }

  private read(): { sites?: LoadedSite[]; problem?: string } {
    const { state, disk } = this;
    try {
      this.proxyFiles.follow(state.proxies);
      if (state.brokenVhost) reject('unknown directive "broken"', `${vhostPath("other.example.net")}:1`);
      const own = state.vhosts.map((vhost) => loadPanelSite(state, disk, vhost, this.isBt));
      const others = glob(disk, `${VHOST_FOLDER}/*.conf`)
        .filter((file) => !this.written.has(file) && !own.some((site) => site.file === file))
        .flatMap((file) => loadServerBlocks(state, disk, file));
      return { sites: [...own, ...others].sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file)) };
    } catch (error) {
      if (error instanceof ConfigError || isPanelException(error)) return { problem: (error as Error).message };
      throw error;
    }
  }

  /** These files are there to be read and copied. Edits to a site's own vhost file have no effect. */
  private writeFiles(): void {
    const files = vhostFiles(this.state, this.isBt);
    for (const path of this.written.keys()) {
      const stale = files.has(path) ? undefined : this.disk.entryAt(path);
      if (stale?.exists()) stale.remove();
    }
    for (const [path, text] of files) if (this.written.get(path) !== text) this.disk.at(path).writeWithParents(text);
    this.written = files;
  }
}
