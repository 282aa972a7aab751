import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { configColumn } from "../projects/project";
import type { Site } from "../rows";
import { escapeHtml } from "../text";
import { certificateSummary } from "./certificates";
import { page } from "./paging";

type Row = Record<string, unknown> & { id: number };

const TRACEBACK = 'Traceback (most recent call last):\n  File "/www/server/panel/class/data.py", in getData\nTypeError';
const FULL_WIDTH: Record<string, string> = { "<": "＜", ">": "＞", '"': "＂", "'": "＇" };
/** Baota turns the paging of each site listing into the default of the next. */
const savedSitePaging = new WeakMap<Panel, { limit: number; order: string }>();

function storedRows(panel: Panel, table: string): Row[] | undefined {
  const { state, isBt } = panel;
  switch (table) {
    case "sites":
      return state.sites.map(({ project_type, type_id, ...site }) => ({
        ...site,
        service_type: undefined,
        edate: "0000-00-00",
        ...(isBt && {
          project_type,
          type_id,
          index: null,
          project_config: configColumn(state, site.id),
          rname: "",
          stop: "",
        }),
      }));
    case "domain":
      return state.domains.map((domain) => ({ ...domain, ...(isBt && { cn_name: domain.name }) }));
    case "backup":
      return state.backups.map((backup) => ({ ...backup }));
    case "ftps":
      return state.ftpUsers.map((user) => ({ ...user }));
    case "databases":
      return state.databases.map((row) => ({
        ...row,
        mysql: undefined,
        sid: 0,
        db_type: 0,
        ...(isBt && { type: "MySQL", type_id: 0 }),
      }));
    default:
      return undefined;
  }
}

function getData(panel: Panel, params: Params): unknown {
  const table = params.optional("table") ?? "";
  const rows = storedRows(panel, table);
  const isList = params.has("list");
  if (!rows || (table === "sites" && isList) || (table === "backup" && !params.has("type"))) return TRACEBACK;

  const keepsPaging = table === "sites" && panel.isBt;
  const saved = keepsPaging ? savedSitePaging.get(panel) : undefined;
  const limit = params.integer("limit", saved?.limit ?? 20);
  const order = params.optional("order") || (saved?.order ?? "id desc");
  if (keepsPaging) savedSitePaging.set(panel, { limit, order });

  const found = sorted(rows.filter(filterFor(panel, table, params)), order);
  const shown = (row: Row): Row => {
    const details =
      table === "sites" ? siteDetails(panel, panel.site(row.id)) : table === "databases" && { backup_count: 0 };
    return mapText({ ...row, ...details }, (text) => escapeHtml(text, /[<>]/g));
  };
  if (isList) return found.map(shown);
  const { start, end, html } = page(panel, found.length, limit, params.integer("p", 1));
  return { page: html, data: found.slice(start, end).map(shown) };
}

function filterFor(panel: Panel, table: string, params: Params): (row: Row) => boolean {
  const search = /[\p{L}\d._-]+/u.exec(params.optional("search") ?? "")?.[0].toLowerCase() ?? "";
  const isChild = (row: Row): boolean => !search || String(row.pid) === search;
  const mentions = (row: Row): boolean =>
    [row.name, row.ps].some((text) => String(text).toLowerCase().includes(search));
  if (table === "domain") return isChild;
  if (table === "backup") return (row) => params.text("type") === "0" && isChild(row);
  if (table !== "sites") return mentions;

  const domainOwner = panel.state.domains.find((domain) => domain.name.includes(search))?.pid;
  const category = params.optional("type") || "-1";
  return (row) => {
    const { project_type, type_id } = panel.site(row.id);
    if (!panel.isBt && !["PHP", "WP"].includes(project_type)) return false;
    return ["-1", String(type_id)].includes(category) && (mentions(row) || row.id === domainOwner);
  };
}

function sorted(rows: Row[], order: string): Row[] {
  const [column = "id", direction] = order.trim().toLowerCase().split(/\s+/);
  rows.sort((a, b) => (column === "id" ? a.id - b.id : String(a[column]).localeCompare(String(b[column]))));
  return direction === "desc" ? rows.reverse() : rows;
}

function siteDetails(panel: Panel, { id, name, project_type }: Site): object {
  const { domains, backups, proxies, redirects } = panel.state;
  const vhost = panel.vhost(name);
  const php = vhost?.php ?? "00";
  const hasAny = (rows: { sitename: string }[]): boolean => rows.some((row) => row.sitename === name);
  return {
    project_type,
    rname: name,
    domain: domains.filter((domain) => domain.pid === id).length,
    backup_count: backups.filter((backup) => backup.pid === id).length,
    php_version: php === "00" ? panel.say("静态", "Static") : `${php.slice(0, 1)}.${php.slice(1)}`,
    ssl: vhost?.ssl ? certificateSummary(panel, name) : -1,
    ...(panel.isBt && { proxy: hasAny(proxies), redirect: hasAny(redirects) }),
  };
}

function findRow(panel: Panel, params: Params): Row | undefined {
  const rows = storedRows(panel, params.text("table")) ?? raise("no such table");
  const id = params.id();
  const row = rows.find((candidate) => candidate.id === id);
  return row && mapText(row, (text) => text.replace(/[<>"']/g, (character) => FULL_WIDTH[character] ?? character));
}

function getKey(panel: Panel, params: Params): unknown {
  const key = params.text("key");
  // aaPanel's plain route leaves this column out of a site's row, and gives it when asked.
  if (key === "service_type" && !panel.isBt) return panel.findSite(params.id())?.service_type ?? "";
  return findRow(panel, params)?.[key] ?? (panel.isBt ? { status: false, msg: "未获取到数据!" } : []);
}

function setRemark(panel: Panel, params: Params): Outcome {
  const { sites, ftpUsers, databases, backups } = panel.state;
  const tables = new Map<string, { id: number; ps: string }[]>(
    Object.entries({ sites, ftps: ftpUsers, databases, backup: backups }),
  );
  const row = tables.get(params.text("table"))?.find(({ id }) => id === params.id());
  if (!row) return panel.err("修改失败", "Failed to modify");
  row.ps = escapeHtml(params.text("ps"));
  return panel.ok("修改成功");
}

function mapText(row: Row, change: (text: string) => string): Row {
  const changed = Object.entries(row).map(([key, value]) => [key, typeof value === "string" ? change(value) : value]);
  return Object.fromEntries(changed);
}

export const tableActions: Actions = {
  reads: { getData, getFind: (panel, params) => findRow(panel, params) ?? [], getKey },
  writes: { setPs: setRemark },
};
