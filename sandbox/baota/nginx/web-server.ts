import { posix } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { buffer } from "node:stream/consumers";
import { createSecureContext, type SecureContext, type TlsOptions } from "node:tls";
import { htmlError, type Reply, type Request, type Simulator } from "../../core/simulator";
import { STOP_FOLDER } from "../disk/layout";
import type { Place } from "../disk/place";
import { readStream } from "../disk/real-file";
import { isPanelException } from "../exception";
import type { Panel } from "../panel";
import { type Address, ANY_ADDRESS, listenersAt, type LoadedSite, siteNamed } from "./loaded-site";

const HIDDEN = /\/\.(user\.ini|htaccess)$/;
const HIDDEN_ON_BT =
  /(\.env[^/]*|\.log|\.tmp|\.bak|\.sql|package\.json|README\.md|LICENSE)$|\/(\.git|node_modules|\.next|\.nuxt|runtime)\//;
const CONTENT_TYPES: [RegExp, string, maxAgeSeconds?: number][] = [
  [/\.(html?|php)$/, "text/html"],
  [/\.txt$/, "text/plain"],
  [/\.json$/, "application/json"],
  [/\.svg$/, "image/svg+xml"],
  [/\.js$/, "application/javascript", 12 * 3600],
  [/\.css$/, "text/css", 12 * 3600],
  [/\.png$/, "image/png", 30 * 86_400],
  [/\.jpe?g$/, "image/jpeg", 30 * 86_400],
  [/\.gif$/, "image/gif", 30 * 86_400],
];

/** The sites' ports. It knows only what nginx has loaded, and serves PHP files without running them. */
export class WebServer implements Simulator {
  /** Where a site that forces HTTPS sends its visitors. A real server has 443, and leaves the port out. */
  httpsPort?: string;

  /** `address` is where a connection arrived in the jail. Without one, it came from outside. */
  constructor(
    private readonly panel: Panel,
    private readonly address?: Address,
  ) {}

  /** Answers a TLS handshake with the certificate of the site that it names. */
  readonly pickCertificate: TlsOptions["SNICallback"] = (host, answer) => {
    const certificate = this.siteFor(host, true)?.certificate;
    if (certificate) answer(null, createSecureContext(certificate));
    else answer(new Error(`${host} has no certificate`));
  };

  /** For a handshake that names no site. */
  defaultContext(): SecureContext {
    return createSecureContext(this.siteFor("", true)?.certificate);
  }

  describe(request: Request): { action: string; write: boolean } {
    return { action: `${request.method} ${request.url.pathname}`, write: false };
  }

  async handle(request: Request): Promise<Reply> {
    const host = (request.headers.host ?? "").toLowerCase().replace(/\.?(:\d+)?$/, "");
    const site = this.siteFor(host, request.url.protocol === "https:");
    if (!site) return htmlError(404, "Not Found");
    const reply = await this.answer(site, host, request).catch((error: unknown) => {
      if (isPanelException(error)) return htmlError(404, "Not Found");
      throw error;
    });
    const hsts = site.hasHsts && { "strict-transport-security": "max-age=31536000" };
    return { ...reply, headers: { ...reply.headers, ...hsts, server: "nginx" } };
  }

  private siteFor(host: string, isSecure: boolean): LoadedSite | undefined {
    const all = this.panel.nginx.sites();
    if (this.address) {
      const { sites, defaultSite } = listenersAt(all, this.address);
      return siteNamed(sites, host) ?? defaultSite;
    }
    // One outside port stands for all of a site's ports, and a test may have put it behind TLS.
    const open = (ssl: boolean): LoadedSite[] =>
      all.filter(({ listens }) => listens.some((listen) => listen.host === ANY_ADDRESS && listen.ssl === ssl));
    return siteNamed(open(isSecure), host) ?? siteNamed(open(false), host);
  }

  private async answer(site: LoadedSite, host: string, request: Request): Promise<Reply> {
    const path = posix.normalize(percentDecode(request.url.pathname));
    const isSpared = site.sparesWellKnown && path.includes("/.well-known/");
    if (site.forcesHttps && !isSpared && request.url.protocol === "http:")
      return redirect(301, `https://${host}${this.httpsPort ? `:${this.httpsPort}` : ""}${request.target}`);
    // Only the stop folder has the stop page, so a root that was moved while stopped serves nothing.
    if (site.stopRule) return site.root === STOP_FOLDER ? this.serve(site, "/") : htmlError(404, "Not Found");
    const moved = redirectFor(site, host, request);
    if (moved) return moved;
    // The sandbox opens no connection of its own, so every upstream is down.
    if (site.proxies.some((proxy) => path.startsWith(proxy.proxydir))) return htmlError(502, "Bad Gateway");
    if (HIDDEN.test(path) || (this.panel.isBt && HIDDEN_ON_BT.test(path))) return htmlError(404, "Not Found");

    const reply = await this.serve(site, path);
    const fallback = /^\/[^?$]*/.exec(site.fallback ?? "")?.[0];
    return reply.status === 404 && fallback ? this.serve(site, fallback) : reply;
  }

  private async serve(site: LoadedSite, path: string): Promise<Reply> {
    const place = this.panel.disk.at(site.root + path);
    const kind = place.kind();
    if (!kind || (kind === "file" && path.endsWith("/"))) return htmlError(404, "Not Found");
    if (kind === "directory") {
      if (!path.endsWith("/")) return redirect(301, encodeURI(`${path}/`));
      const index = site.index.find((name) => place.child(name).followed().kind() === "file");
      return index ? this.serve(site, path + index) : htmlError(403, "Forbidden");
    }
    if (!isReadableByWww(place)) return htmlError(403, "Forbidden");
    const [, type = "application/octet-stream", maxAge] = CONTENT_TYPES.find(([pattern]) => pattern.test(path)) ?? [];
    const headers = { "content-type": type, ...(maxAge && { "cache-control": `max-age=${maxAge}` }) };
    return { status: 200, headers, body: await buffer(readStream(place)) };
  }
}

function isReadableByWww(file: Place): boolean {
  const permits = (place: Place, bit: number): boolean => {
    const { owner, mode } = place.requireInfo();
    return ((owner === "www" ? mode >> 6 : mode) & bit) !== 0;
  };
  for (let folder = file.parent; folder.path !== "/"; folder = folder.parent) if (!permits(folder, 0o1)) return false;
  return permits(file, 0o4);
}

function redirectFor(site: LoadedSite, host: string, { url, target }: Request): Reply | undefined {
  for (const { domainorpath, redirectdomain, redirectpath, tourl, holdpath, redirecttype } of site.redirects) {
    const byPath = domainorpath === "path";
    if (byPath ? !url.pathname.startsWith(redirectpath) : !redirectdomain.includes(host)) continue;
    const location = byPath ? `${tourl.replace(/\/$/, "")}/${target.slice(redirectpath.length)}` : tourl + target;
    return redirect(redirecttype === "301" ? 301 : 302, holdpath ? location : tourl);
  }
  return undefined;
}

function redirect(status: number, location: string): Reply {
  return { status, headers: { location: location.replace(/[^ -~]+/g, encodeURI) } };
}
