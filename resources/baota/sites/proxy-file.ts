import { createHash } from "node:crypto";
import type { BaotaClient } from "../../../provider/clients/baota";
import { inRounds } from "../../../provider/http/rounds";
import { RemoteFiles } from "../files/remote-files";
import { caches, cachesNothing } from "./cache-rules";

/** Unlike `proxy_cache off`, these may stand beside a site's own lines of the same name. */
const BYPASS = "proxy_no_cache 1;\nproxy_cache_bypass 1;\n";

/** nginx reads every `.conf` in it as a part of the site's server block. */
export function proxyFolder(siteName: string): string {
  return `/www/server/panel/vhost/nginx/proxy/${siteName}`;
}

/** The nginx file that the panel keeps for one proxy. */
export class ProxyFile {
  private readonly files: RemoteFiles;
  private readonly path: string;
  private readonly bypassPath: string;

  constructor(
    private readonly api: BaotaClient,
    siteName: string,
    { id, enabled }: { id: string; enabled: boolean },
  ) {
    const name = `${proxyFolder(siteName)}/${createHash("md5").update(id).digest("hex")}_${siteName}.conf`;
    this.files = new RemoteFiles(api);
    this.path = enabled ? name : `${name}_bak`;
    // The panel deletes a proxy's files by this prefix, so the bypass file is deleted with them.
    this.bypassPath = `${name}.bypass.conf`;
  }

  /** Whether the file matches the cache setting. A missing or empty file proxies nothing, so it always matches. */
  async agreesWith(cacheMinutes: number): Promise<boolean> {
    const text = await this.files.readText(this.path);
    return !text || (cacheMinutes > 0 ? caches(text) : cachesNothing(text));
  }

  /** The panel makes a new proxy live at once. This keeps the site out of the cache until the first `edit`. */
  bypassCache(): Promise<void> {
    return this.files.writeText(this.bypassPath, BYPASS);
  }

  endBypass(): Promise<void> {
    return this.files.remove(this.bypassPath, "file");
  }

  /** nginx no longer reads the file from its next reload on. The panel deletes it with the proxy all the same. */
  async setAside(): Promise<void> {
    if (await this.files.stat(this.path)) await this.files.rename(this.path, `${this.path}.aside`);
  }

  async bringBack(): Promise<void> {
    await this.files.rename(`${this.path}.aside`, this.path);
  }

  /** The panel tests the new text and reloads nginx, or else refuses it and keeps the old. */
  edit(change: (text: string) => string): Promise<void> {
    return inRounds(async () => {
      const text = await this.files.readText(this.path);
      if (!text) return;
      if (await this.files.stat(this.bypassPath)) await this.endBypass();
      const data = change(text);
      if (data !== text) await this.api.send("files/SaveFileBody", { path: this.path, data, encoding: "utf-8" });
    });
  }
}
