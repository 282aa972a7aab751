import { z } from "zod";
import { baotaApi } from "../../../provider/clients/baota";
import { defineObject, derived, inPlace, line, output, replaces } from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { digest } from "../../../provider/text/digest";
import { urlPath, webUrl } from "../../shared/redirect";
import { readyForCache, withoutCache } from "./cache-rules";
import { installedPhp, readPhp } from "./php";
import { listProxies, proxyParams, SERVICE_PROXY } from "./proxies";
import { ProxyFile } from "./proxy-file";
import { siteReference, sites } from "./sites";

const plain = (value: string): boolean => !/[?=&%#@!~,*^()[\]<>]/.test(value);
const NOT_PLAIN = "must not hold brackets or any of ? = & % # @ ! ~ , * ^, which the panel refuses";
const AS_DECLARED = "as declared";
const CACHES = "nginx caches its replies";
const DOES_NOT_CACHE = "the panel's cache switch is on, but has no effect";

const reverseProxy = defineObject({
  type: "baota:ReverseProxy",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The site's name or one of its domains. */
    site: replaces(siteReference, { exclusive: true }),
    /** What to pass on; `/`, the whole site, by default. A site has either that or any number of other paths. */
    path: replaces(urlPath.refine(plain, NOT_PLAIN).default("/")),
    /** Where to pass it, such as `http://127.0.0.1:3000`. */
    url: inPlace(webUrl.refine(plain, NOT_PLAIN)),
    /** The `Host` header to send. A new proxy has `$host`, the visitor's. */
    hostHeader: inPlace(
      line()
        .regex(/^(\$\w+|[\w.:-]+)$/, "must be a host name, or an nginx variable such as $host")
        .optional(),
    ),
    /** How long nginx caches replies, private ones too, and serves them to every visitor. Without it, nothing is cached. */
    cacheMinutes: inPlace(z.int().min(0).optional(), { vendorDefault: 0 }),
    /** True by default. */
    enabled: inPlace(z.boolean().default(true)),
    status: derived<string>({ vendorDefault: AS_DECLARED, removable: true }),
  },
  outputs: {
    /** `as declared`, or what a refresh found wrong with the cache, which the next `up` repairs. */
    status: output<string>(),
  },
  parent: { argument: "site", is: sites },
  identity: ["path"],
  memo: { php: z.string() },

  list: async (api, site) => (await listProxies(api, site.name)).filter(({ id }) => id !== SERVICE_PROXY),

  review(args, { earlier }) {
    args.status = AS_DECLARED;
    // Removing cacheMinutes from the program turns the cache off.
    if (earlier.cacheMinutes) args.cacheMinutes ??= 0;
  },

  async supplement(api, listed, context) {
    const { parent, phase, prior, wanted } = context;
    const { cacheMinutes = 0 } = listed;
    const isManagedRefresh = phase === "read" && prior.enabled !== undefined;
    const isUnasked = isManagedRefresh && cacheMinutes > 0 && wanted.cacheMinutes === undefined;
    const agrees = await new ProxyFile(api, parent.name, listed).agreesWith(cacheMinutes);
    if (agrees && !isUnasked) return { status: AS_DECLARED };
    if (!agrees && cacheMinutes > 0) return { status: DOES_NOT_CACHE };
    // Pulumi shows drift through inputs, and inputs saved by older versions have no status, so warn as well.
    if (isManagedRefresh) context.warn(`${CACHES}, so one visitor can get another's. \`pulumi up\` turns that off`);
    return { status: CACHES };
  },

  async precheck(api, live, _wanted, { parent }) {
    if (!live && (await listProxies(api, parent.name)).some(({ id }) => id === SERVICE_PROXY)) {
      refuse(
        `${parent.name} is served by a Deployment's service, which takes the whole site, so it can have no ReverseProxy.\n` +
          "Remove one of the two, or give the proxy a site of its own.",
      );
    }
  },

  async create(api, wanted, { parent, memo }) {
    const id = `hostkit-${digest(wanted.path)}`;
    if (wanted.path === "/") memo.php = await readPhp(api, parent.name);
    const file = new ProxyFile(api, parent.name, { id, enabled: true });
    if (!wanted.cacheMinutes) await file.bypassCache();
    await api.send("site/CreateProxy", proxyParams(parent.name, { ...wanted, id })).catch(async (error: unknown) => {
      if (isKind(error, "refused")) await file.endBypass();
      throw error;
    });
    return id;
  },

  async converge(api, live, wanted, { changed, ignored, parent }) {
    const cacheMinutes = (ignored("cacheMinutes") ? live : wanted).cacheMinutes ?? 0;
    const params = proxyParams(parent.name, { ...live, ...wanted, cacheMinutes });
    const fileOf = (enabled: boolean): ProxyFile => new ProxyFile(api, parent.name, { id: live.id, enabled });
    // Edit the file first, so that the proxy never goes live with wrong rules. The panel removes its own cache.
    if (cacheMinutes > 0) await fileOf(live.enabled).edit(readyForCache);
    else if (!live.cacheMinutes) await fileOf(live.enabled).edit(withoutCache);
    const switchesCache = cacheMinutes !== live.cacheMinutes || live.status === DOES_NOT_CACHE;
    // A ModifyProxy call that disables the proxy ignores every other field, so disabling is a separate call.
    const edited = changed("url", "hostHeader") || switchesCache || (wanted.enabled && !live.enabled);
    if (edited) await api.send("site/ModifyProxy", params);
    if (edited && cacheMinutes === 0) await fileOf(true).edit(withoutCache);
    if (!wanted.enabled && (edited || live.enabled)) await api.send("site/ModifyProxy", { ...params, type: 0 });
  },

  async delete(api, { id }, { parent, memo }) {
    // Restore PHP before removing the proxy, or the site would serve its PHP files as text.
    if (memo.php && memo.php !== "static" && (await readPhp(api, parent.name)) === "static") {
      await api.send("site/SetPHPVersion", { siteName: parent.name, version: await installedPhp(api, memo.php) });
    }
    await api.send("site/RemoveProxy", { sitename: parent.name, proxyname: id });
  },
});

/**
 * Passes a site's requests to another server. For `/`, the panel turns the site's PHP off, so do not set `php` on that
 * `Site`; deleting the proxy turns it on again. A change of `path` deletes the old proxy first.
 *
 * @example
 * ```ts
 * const site = new baota.Site("app", { domain: "app.example.com" });
 * new baota.ReverseProxy("app", { site: site.name, url: "http://127.0.0.1:3000" });
 * ```
 *
 * @importId `app.example.com/<id>`: the site, then the proxy's name in the panel.
 */
export class ReverseProxy extends resourceClass(reverseProxy) {}
export type ReverseProxyArgs = ArgsOf<typeof reverseProxy>;
