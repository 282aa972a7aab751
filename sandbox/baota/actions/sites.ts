import { removeTree } from "../disk/tree";
import { raise } from "../exception";
import { INDEX_FILES } from "../nginx/loaded-site";
import { proxyFolder, rewritePath, vhostPath } from "../nginx/paths";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { removeWhere } from "../state";
import { escapeHtml, withoutFinalSlash } from "../text";
import { deleteFolder } from "./deletion";
import { bindDomain, isUsablePort, ownerOf, parseDomain } from "./domains";
import { furnish, sitePathRefusal } from "./site-folder";
import { configRefusal } from "./system";

async function addSite(panel: Panel, params: Params): Promise<object> {
  const { state } = panel;
  const { domain, domainlist } = params.json("webname") as { domain?: unknown; domainlist?: unknown };
  if (typeof domain !== "string" || !Array.isArray(domainlist)) raise("webname lacks domain or domainlist");
  const [path, php, remark] = [withoutFinalSlash(params.text("path")), params.text("version"), params.text("ps")];
  const port = Number(params.text("port") || 80);
  const host = parseDomain(domain)?.name;
  if (!host || host.includes("*")) return panel.err("主域名格式不正确", "Format of primary domain is incorrect");
  const refusal = configRefusal(panel) ?? sitePathRefusal(panel, path) ?? conflict(panel, host, port, php);
  if (refusal) return refusal;
  const name = siteName(panel, host, port);

  // Nothing is locked between the check above and the row below, so parallel calls all get through.
  await panel.giveWay();
  await furnish(panel, path);
  const id = panel.nextId(state.sites);
  const type_id = params.integer("type_id", 0);
  state.sites.push({
    id,
    name,
    path,
    status: "1",
    ps: escapeHtml(remark),
    addtime: panel.dateTime(),
    project_type: "PHP",
    type_id,
  });
  removeWhere(state.vhosts, (vhost) => vhost.name === name);
  state.vhosts.push({
    name,
    serverNames: [],
    root: path,
    php,
    includesDisabled: false,
    stopRule: false,
    ssl: false,
    forceHttpsBlocks: 0,
  });
  for (const alias of domainlist.map((text) => parseDomain(String(text)))) {
    if (alias && alias.name !== host && !ownerOf(panel, alias)) bindDomain(panel, id, name, alias);
  }
  bindDomain(panel, id, name, { name: host, port });
  panel.disk.at(rewritePath(name)).writeWithParents("");
  panel.nginx.reload();

  if (panel.isBt && !(params.has("ftp") && params.has("sql"))) raise("ftp and sql are read after the site is made");
  const extras = panel.isBt ? { gitStatus: false } : { ssl: false, redirect: true };
  return { siteStatus: true, siteId: id, ftpStatus: false, databaseStatus: false, ...extras };
}

function conflict(panel: Panel, host: string, port: number, php: string): Outcome | undefined {
  if (!isUsablePort(port)) return panel.err("端口范围不合法", "Port range is incorrect! should be between 100-65535");
  if (!panel.state.phpVersions.includes(php))
    return panel.err("指定PHP版本不存在!", "Requested PHP version does NOT exist!");
  const isTaken =
    ownerOf(panel, { name: host, port }) || (!panel.isBt && panel.state.sites.some((site) => site.name === host));
  return isTaken ? panel.err("您添加的域名已存在", "The site you tried to add already exists!") : undefined;
}

/** Baota keeps its own `0.websocket` config first in nginx's order by renaming what sorts before it. */
function siteName(panel: Panel, host: string, port: number): string {
  const name = panel.isBt && host < "0.websocket" ? `1${host}` : host;
  return panel.state.sites.some((site) => site.name === name) ? `${name}_${port}` : name;
}

async function deleteSite(panel: Panel, params: Params): Promise<Outcome> {
  const { state } = panel;
  const site = panel.findSite(params.id());
  if (!site) return panel.err("指定站点不存在!", "Specified site does NOT exist");
  const name = params.text("webname");
  const wants = (flag: string): boolean => params.optional(flag) === "1";

  removeWhere(state.sites, (row) => row === site);
  removeWhere(state.domains, (domain) => domain.pid === site.id);
  removeWhere(state.vhosts, (vhost) => vhost.name === name);
  removeWhere(state.proxies, (proxy) => proxy.sitename === name);
  removeWhere(state.redirects, (redirect) => redirect.sitename === name);
  for (const file of [vhostPath(name), rewritePath(name)].map((path) => panel.disk.entryAt(path))) {
    if (file.exists()) file.remove();
  }
  if (name === site.name) await removeTree(panel.disk.entryAt(proxyFolder(name)));
  if (wants("database")) removeFirstLinked(state.databases, site.id);
  if (wants("ftp")) removeFirstLinked(state.ftpUsers, site.id);
  if (wants("path") && !state.sites.some((other) => other.path === site.path)) await deleteFolder(panel, site.path);
  panel.nginx.reload();
  return panel.ok("站点删除成功!", "Successfully deleted site!");
}

function removeFirstLinked(rows: { pid: number }[], siteId: number): void {
  const first = rows.find((row) => row.pid === siteId);
  removeWhere(rows, (row) => row === first);
}

function phpVersions(panel: Panel): object[] {
  return panel.state.phpVersions.map((version) => ({
    version,
    name: version === "00" ? panel.say("纯静态", "Static") : `PHP-${version}`,
    ...(panel.isBt && { status: true }),
  }));
}

function sitePhpVersion(panel: Panel, params: Params): object {
  const phpversion = panel.vhost(params.text("siteName"))?.php ?? "00";
  return { phpversion, tomcat: -1, tomcatversion: false, nodejsversion: false, php_other: "" };
}

/** Checks neither the site nor the version. One that is not installed breaks every later reload. */
function setPhpVersion(panel: Panel, params: Params): Outcome {
  const [name, version] = [params.text("siteName"), params.text("version")];
  const vhost = panel.vhost(name);
  if (vhost) vhost.php = version;
  panel.nginx.reload();
  return panel.ok(
    `成功切换网站[${name}]的PHP版本为PHP-${version}`,
    `Successfully changed PHP Version of site [${name}] to PHP-${version}`,
  );
}

function indexFiles(panel: Panel, params: Params): string {
  panel.site(params.id());
  return INDEX_FILES.join();
}

export const siteActions: Actions = {
  reads: { GetPHPVersion: phpVersions, GetSitePHPVersion: sitePhpVersion, GetIndex: indexFiles },
  writes: { AddSite: addSite, DeleteSite: deleteSite, SetPHPVersion: setPhpVersion },
};
