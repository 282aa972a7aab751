// The site's proxy to its service.
import { isKind, refuse } from "../../../../provider/errors";
import { inRounds } from "../../../../provider/http/rounds";
import { withoutCache } from "../../sites/cache-rules";
import { statementsOf } from "../../sites/nginx-syntax";
import { installedPhp, readPhp } from "../../sites/php";
import { listProxies, type Proxy, proxyParams, SERVICE_PROXY } from "../../sites/proxies";
import { ProxyFile, proxyFolder } from "../../sites/proxy-file";
import { MARKER } from "../layout";
import type { Instance, Ledger } from "../ledger/format";
import type { ReleaseLog } from "../ledger/release-log";
import type { Target } from "../target";
import { locationsOf, pathRules } from "./path-rules";

const rewriteRulesPath = (siteName: string): string => `/www/server/panel/vhost/rewrite/${siteName}.conf`;
const ownRules = ({ site }: Target): string => `${proxyFolder(site.name)}/hostkit-release.conf`;
const fileOf = ({ api, site }: Target, enabled = true): ProxyFile =>
  new ProxyFile(api, site.name, { id: SERVICE_PROXY, enabled });
const urlOf = ({ port }: Instance): string => `http://127.0.0.1:${port}`;

/** What the site's marker says while nginx passes requests to this process. */
export function markerOf({ folder, project }: Instance): string {
  return `${folder}-${project.slice(-8)}`;
}

export async function ownProxy({ api, site }: Target): Promise<(Proxy & { enabled: boolean }) | undefined> {
  return (await listProxies(api, site.name)).find(({ id }) => id === SERVICE_PROXY);
}

/** nginx reads this beside the proxy's own file. Certificate challenges stay the panel's to answer. */
function ownRulesOf(instance: Instance): string {
  return (
    `location = /${MARKER} { default_type text/plain; return 200 "${markerOf(instance)}"; }\n` +
    "location ^~ /.well-known/acme-challenge/ { }\n" +
    pathRules(instance.paths ?? [], urlOf(instance))
  );
}

/** The process that nginx is told to pass requests to. */
export async function routedTo(target: Target, ledger: Ledger): Promise<Instance | undefined> {
  const { instances = [] } = ledger;
  const proxy = instances.length > 0 ? await ownProxy(target) : undefined;
  const rules =
    proxy && instances.some(({ paths }) => paths) ? await target.files.readText(ownRules(target)) : undefined;
  return (
    instances.find((instance) => instance.paths && rules === ownRulesOf(instance)) ??
    instances.find((instance) => !instance.paths && proxy?.enabled && urlOf(instance) === proxy.url)
  );
}

export async function requireRoomForProxy({ api, site, files }: Target, paths = ["/"]): Promise<void> {
  const other = (await listProxies(api, site.name)).find(({ id }) => id !== SERVICE_PROXY);
  if (other) {
    refuse(
      `${site.name} has a reverse proxy for ${other.path} to ${other.url}, and a service must be its only one. Nothing was deployed.\n` +
        "Remove that ReverseProxy and run `pulumi up` first, or give the service a site of its own.",
    );
  }
  const rules = (await files.readText(rewriteRulesPath(site.name))) ?? "";
  const theirs = statementsOf(rules)
    .filter(({ words: [directive], depth }) => depth === 0 && directive === "location")
    .map(({ words }) =>
      words
        .slice(1)
        .join("")
        .replace(/^\^~|["']/g, ""),
    );
  const taken = locationsOf(paths).find(({ modifier, path }) => theirs.includes(modifier === "=" ? `=${path}` : path));
  if (taken) {
    refuse(
      `The rewrite rules of ${site.name} have a "location ${taken.path}", which is where the service goes. Nothing was deployed.\n` +
        'Remove it, for instance with rewriteRules: "" on the Site.',
    );
  }
}

/**
 * The panel's proxy does not say whether the visitor came by HTTPS, which secure cookies and redirects depend on. And
 * aaPanel's new ones leave some pages, PHP files among them, to the site's other rules.
 */
function amended(text: string): string {
  const header = /X-Forwarded-Proto/i.test(text) ? "" : "\n$1proxy_set_header X-Forwarded-Proto $$scheme;";
  return withoutCache(text)
    .replace(/^([ \t]*)proxy_set_header X-Forwarded-For .*$/m, `$&${header}`)
    .replace(/^location \/(?=\s)/m, "location ^~ /");
}

export async function isCached(target: Target): Promise<boolean> {
  return Boolean((await ownProxy(target))?.cacheMinutes) || !(await fileOf(target).agreesWith(0));
}

/** Cures a proxy from a version that left the cache on. This comes before the release, which may fail. */
export async function stopCaching(target: Target): Promise<void> {
  const proxy = await ownProxy(target);
  if (proxy && !proxy.cacheMinutes) await fileOf(target, proxy.enabled).edit(amended);
}

/** A new proxy switches the site's PHP off for good. The proxy covers every page, so it can be on again at once. */
async function restorePhp({ api, site }: Target, log: ReleaseLog): Promise<void> {
  const { php } = log.ledger;
  if (php && (await readPhp(api, site.name)) === "static")
    await api.send("site/SetPHPVersion", { siteName: site.name, version: await installedPhp(api, php) });
  log.endPhpPause();
}

/** aaPanel refuses any proxy while the site's rules read `location / {`. To nginx, the same without a space is no change. */
async function createIdleProxy({ api, files, site }: Target, instance: Instance): Promise<void> {
  const rules = (await files.readText(rewriteRulesPath(site.name))) ?? "";
  const respelt = rules.replace(/(location\s+\/)\s+\{/g, "$1{");
  const idle = { id: SERVICE_PROXY, path: `/${SERVICE_PROXY}/`, url: urlOf(instance) };
  try {
    if (respelt !== rules) await files.writeText(rewriteRulesPath(site.name), respelt);
    await api.send("site/CreateProxy", proxyParams(site.name, idle));
  } finally {
    if (respelt !== rules) await files.writeText(rewriteRulesPath(site.name), rules);
  }
}

/** The panel's proxy only serves to have its folder included in the site's config. The caller reloads nginx. */
async function routeByOwnRules(target: Target, instance: Instance): Promise<void> {
  await inRounds(async () => (await ownProxy(target)) ?? createIdleProxy(target, instance));
  await fileOf(target).setAside();
  await target.files.writeText(ownRules(target), ownRulesOf(instance));
}

/** The panel says yes also when nginx has failed to reload, so prove it by the marker. */
export async function routeTo(target: Target, log: ReleaseLog, instance: Instance): Promise<void> {
  const { api, files, site } = target;
  if (instance.paths) return routeByOwnRules(target, instance);
  await files.writeText(ownRules(target), ownRulesOf(instance));
  if (log.ledger.instances?.some(({ paths }) => paths)) await fileOf(target).bringBack();
  await inRounds(async () => {
    const proxy = await ownProxy(target);
    const wanted = { id: SERVICE_PROXY, path: "/", url: urlOf(instance), cacheMinutes: 0 };
    const params = proxyParams(site.name, { ...proxy, ...wanted });
    if (proxy) return api.send("site/ModifyProxy", params);
    const php = await readPhp(api, site.name);
    if (/^\d/.test(php)) await log.beginPhpPause(php);
    await fileOf(target).bypassCache();
    return api.send("site/CreateProxy", params).catch(async (error: unknown) => {
      if (!isKind(error, "refused")) throw error;
      await fileOf(target).endBypass();
      await requireRoomForProxy(target);
      throw error;
    });
  });
  await fileOf(target).edit(amended);
  await inRounds(() => restorePhp(target, log));
}

export async function removeRoute(target: Target, log: ReleaseLog): Promise<void> {
  const { api, files, site } = target;
  // Without its PHP, the site would hand out PHP files as text.
  await inRounds(() => restorePhp(target, log));
  await files.remove(ownRules(target), "file");
  await inRounds(
    async () =>
      (await ownProxy(target)) && api.send("site/RemoveProxy", { sitename: site.name, proxyname: SERVICE_PROXY }),
  );
}
