import { STATUS_CODES } from "node:http";
import { posix } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { createSecureContext, type SecureContext, type TlsOptions } from "node:tls";
import { htmlError, type Reply, type Request, type Simulator } from "../../core/simulator";
import { STOP_FOLDER } from "../disk/layout";
import { isPanelException } from "../exception";
import type { Panel } from "../panel";
import { type Address, ANY_ADDRESS, listenersAt, type LoadedSite, siteNamed } from "./loaded-site";
import { type Location, locationFor, wantsFinalSlash } from "./locations";
import { proxied } from "./proxying";
import { contentType, redirect, serveFile } from "./static-files";
import { hostOf, interpolate } from "./variables";

const HIDDEN = /\/\.(user\.ini|htaccess)$/;
const HIDDEN_ON_BT =
  /(\.env[^/]*|\.log|\.tmp|\.bak|\.sql|package\.json|README\.md|LICENSE)$|\/(\.git|node_modules|\.next|\.nuxt|runtime)\//;
const HIDDEN_ON_AA = /^\/(\.git|\.env|\.svn|\.project|LICENSE|README\.md)/;
const REDIRECTS = [301, 302, 303, 307, 308];

/** The sites' ports. It knows only what nginx has loaded, and serves PHP files without running them. */
export class WebServer implements Simulator {
  readonly upgrades = true;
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
    const host = hostOf(request);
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
    const { disk } = this.panel;
    const path = posix.normalize(percentDecode(request.url.pathname));
    const isSpared = site.sparesWellKnown && path.includes("/.well-known/");
    if (site.forcesHttps && !isSpared && request.url.protocol === "http:")
      return redirect(301, `https://${host}${this.httpsPort ? `:${this.httpsPort}` : ""}${request.target}`);
    // Only the stop folder has the stop page, so a root that was moved while stopped serves nothing.
    if (site.stopRule) return site.root === STOP_FOLDER ? serveFile(disk, site, "/") : htmlError(404, "Not Found");
    const moved = redirectFor(site, host, request);
    if (moved) return moved;
    if (wantsFinalSlash(site.locations, path)) return redirect(301, `${encodeURI(path)}/${request.url.search}`);

    const location = locationFor(site.locations, path);
    // The vhost's regular expressions come before a prefix that has no modifier.
    const isFinal = Boolean(location?.modifier);
    const hidden = [HIDDEN, this.panel.isBt ? HIDDEN_ON_BT : HIDDEN_ON_AA];
    if (!isFinal && hidden.some((pattern) => pattern.test(path))) return htmlError(404, "Not Found");
    if (isFinal || !path.includes(".well-known")) {
      if (location?.returns) return fixedReply(location.returns, contentType(path, location.defaultType), request);
      if (location?.proxyPass) return proxied(this.panel, location, path, request);
    }
    const reply = await serveFile(disk, { ...site, ...location, root: location?.root ?? site.root }, path);
    const fallback = /^\/[^?$]*/.exec(location?.fallback ?? "")?.[0];
    return reply.status === 404 && fallback ? serveFile(disk, site, fallback) : reply;
  }
}

function fixedReply({ status, text }: NonNullable<Location["returns"]>, type: string, request: Request): Reply {
  if (text === undefined) return status < 300 ? { status } : htmlError(status, STATUS_CODES[status] ?? "");
  const body = interpolate(text, request);
  return REDIRECTS.includes(status) ? redirect(status, body) : { status, headers: { "content-type": type }, body };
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
