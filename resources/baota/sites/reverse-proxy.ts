import { z } from "zod";
import { baotaApi } from "../../../provider/clients/baota";
import { defineObject, inPlace, line, replaces } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { digest } from "../../../provider/text/digest";
import { urlPath, webUrl } from "../../shared/redirect";
import { installedPhp, readPhp } from "./php";
import { listProxies, proxyParams, SERVICE_PROXY } from "./proxies";
import { siteReference, sites } from "./sites";

const plain = (value: string): boolean => !/[?=&%#@!~,*^()[\]<>]/.test(value);
const NOT_PLAIN = "must not hold brackets or any of ? = & % # @ ! ~ , * ^, which the panel refuses";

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
    /** How long nginx caches replies. A new proxy has 0, which is no cache. */
    cacheMinutes: inPlace(z.int().min(0).optional(), { usual: 0 }),
    /** True by default. */
    enabled: inPlace(z.boolean().default(true)),
  },
  parent: { argument: "site", is: sites },
  identity: ["path"],
  memo: { php: z.string() },

  list: async (api, site) => (await listProxies(api, site.name)).filter(({ id }) => id !== SERVICE_PROXY),

  async create(api, wanted, { parent, memo }) {
    if ((await listProxies(api, parent.name)).some(({ id }) => id === SERVICE_PROXY)) {
      refuse(
        `${parent.name} is served by a Deployment's service, which takes the whole site, so it can have no ReverseProxy.\n` +
          "Remove one of the two, or give the proxy a site of its own.",
      );
    }
    const id = `hostkit-${digest(wanted.path)}`;
    if (wanted.path === "/") memo.php = await readPhp(api, parent.name);
    await api.send("site/CreateProxy", proxyParams(parent.name, { ...wanted, id }));
    return id;
  },

  async converge(api, live, wanted, { changed, parent }) {
    const params = proxyParams(parent.name, { ...live, ...wanted });
    // An edit that disables ignores every other field.
    const edited = changed("url", "hostHeader", "cacheMinutes") || (wanted.enabled && !live.enabled);
    if (edited) await api.send("site/ModifyProxy", params);
    if (!wanted.enabled && (edited || live.enabled)) await api.send("site/ModifyProxy", { ...params, type: 0 });
  },

  async delete(api, { id }, { parent, memo }) {
    // PHP comes back first: without it, the site would serve its PHP files as text.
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
