// Reading sites, and the few writes that more than one resource makes to them.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { number, text, textOrEmpty } from "../../../provider/clients/replies";
import { type Parent, parsedBy, reference } from "../../../provider/declaration";
import { domainName, domainOrId, leniently } from "../../../provider/dns/names";
import { unescapeHtml } from "../../../provider/text/html";
import { readRow, readTable } from "../tables";

export interface SiteRow {
  id: string;
  name: string;
  stamp: string;
  path: string;
  running: boolean;
  remark: string;
  /** Static sites count as PHP. Other kinds, such as Node projects, have a vhost that the site API does not edit. */
  phpProject: boolean;
}

export interface SitePlace extends SiteRow {
  /** Its domains, the first one first. A port other than 80 follows a colon. */
  aka: string[];
}

const siteRow = z
  .object({ id: text, name: text, path: text, status: text, ps: textOrEmpty, addtime: text, project_type: textOrEmpty })
  .transform(({ id, name, path, status, ps, addtime, project_type }): SiteRow => ({
    id,
    name,
    stamp: `${name} ${addtime}`,
    path: path.replace(/\/+$/, ""),
    running: status === "1",
    remark: unescapeHtml(ps),
    phpProject: ["", "PHP"].includes(project_type),
  }));

const domainRows = z.array(z.object({ id: number, name: text, port: number }));

/** `host` or `host:port`, without the default port. */
export function siteDomain(typed: string, options = { wildcard: true }): string {
  const [, host = "", port = "80"] = /^(.*?)(?::(\d{1,5}))?$/s.exec(typed.trim()) ?? [];
  if (Number(port) < 1 || Number(port) > 65_535) throw new Error("must have a port from 1 to 65535");
  return domainName(host, options) + (Number(port) === 80 ? "" : `:${Number(port)}`);
}

export function splitDomain(domain: string): { host: string; port: string } {
  const [host = "", port = "80"] = domain.split(":");
  return { host, port };
}

/** The argument of a resource that lives in a site: its name, one of its domains, or its id. */
export const siteReference = reference.pipe(
  parsedBy((typed) => (typed.includes(":") ? siteDomain(typed) : domainOrId(typed))),
);

export function listSites(api: BaotaClient, search?: string): Promise<SiteRow[]> {
  return readTable(api, "sites", siteRow, search);
}

/** Other projects, such as a service's own, may have no vhost, and the panel's site calls then crash. */
export async function listPhpSites(api: BaotaClient): Promise<SiteRow[]> {
  return (await listSites(api)).filter(({ phpProject }) => phpProject);
}

export function readSite(api: BaotaClient, id: string): Promise<SiteRow | undefined> {
  return readRow(api, "sites", id, siteRow);
}

export async function listDomains(api: BaotaClient, siteId: string): Promise<string[]> {
  const rows = await api.send("data/getData", { table: "domain", list: "true", search: siteId }, domainRows);
  return rows.sort((a, b) => a.id - b.id).map(({ name, port }) => leniently(siteDomain, `${name}:${port}`));
}

async function withDomains(api: BaotaClient, site: SiteRow): Promise<SitePlace> {
  return { ...site, aka: await listDomains(api, site.id) };
}

async function findSite(api: BaotaClient, wanted: string): Promise<SitePlace | undefined> {
  if (/^\d+$/.test(wanted)) {
    const site = await readSite(api, wanted);
    return site && withDomains(api, site);
  }
  const candidates = await listSites(api, splitDomain(wanted).host);
  const named = candidates.find(({ name }) => name === wanted);
  if (named) return withDomains(api, named);
  const owner = async (sites: SiteRow[]): Promise<SitePlace | undefined> =>
    (await Promise.all(sites.map((site) => withDomains(api, site)))).find(({ aka }) => aka.includes(wanted));
  // The panel's search returns at most one site by domain, maybe only a similar one, so fall back to all sites.
  return (await owner(candidates)) ?? owner(await listSites(api));
}

export const sites: Parent<BaotaClient, SitePlace> = {
  noun: "site",
  type: "baota:Site",
  list: async (api) => Promise.all((await listPhpSites(api)).map((site) => withDomains(api, site))),
  find: findSite,
};

/** The part of the document root below the site's path. It means nothing while the site is stopped. */
export async function readRunPath(api: BaotaClient, siteId: string): Promise<string> {
  const { runPath } = await api.send("site/GetSiteRunPath", { id: siteId }, z.object({ runPath: textOrEmpty }));
  return runPath.replace(/\/+$/, "") || "/";
}

/** Only for a running site: on a stopped one it damages the vhost, and aaPanel then serves PHP files as text. */
export async function setRunPath(api: BaotaClient, siteId: string, runPath: string): Promise<void> {
  await api.send("site/SetSiteRunPath", { id: siteId, runPath });
}

export async function stopSite(api: BaotaClient, { id, name }: SiteRow): Promise<void> {
  await api.send("site/SiteStop", { id, name });
}

/** Baota may start a site with an outdated run path, so the path that the site had when it stopped is restored. */
export async function startSite(api: BaotaClient, { id, name }: SiteRow, runPath: string | undefined): Promise<void> {
  await api.send("site/SiteStart", { id, name });
  if (runPath !== undefined && (await readRunPath(api, id)) !== runPath) await setRunPath(api, id, runPath);
}
