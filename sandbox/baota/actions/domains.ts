import { domainToASCII } from "node:url";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { removeWhere } from "../state";
import { isAscii } from "../text";

interface Binding {
  name: string;
  port: number;
}

export function parseDomain(text: string): Binding | undefined {
  const [host = "", port] = text.trim().toLowerCase().split(":");
  const name = isAscii(host) ? host : domainToASCII(host);
  return /^(\*\.)?([\w-]+\.)+[\w-]+$/.test(name) ? { name, port: Number(port ?? 80) } : undefined;
}

export function isUsablePort(port: number): boolean {
  return Number.isInteger(port) && port > 0 && port < 65_536 && ![21, 25, 443, 888, 8080, 8443, 8888].includes(port);
}

/** The name of the site that has this domain on this port. */
export function ownerOf(panel: Panel, { name, port }: Binding): string | undefined {
  const bound = panel.state.domains.find((domain) => domain.name === name && domain.port === port);
  return bound && panel.findSite(bound.pid)?.name;
}

export function bindDomain(panel: Panel, siteId: number, siteName: string, binding: Binding): void {
  const { domains } = panel.state;
  domains.push({ id: panel.nextId(domains), pid: siteId, ...binding, addtime: panel.dateTime() });
  const serverNames = panel.vhost(siteName)?.serverNames;
  if (!serverNames?.includes(binding.name)) serverNames?.push(binding.name);
}

function addOne(panel: Panel, siteId: number, siteName: string, text: string): Outcome {
  const binding = parseDomain(text);
  if (!binding) return panel.err("域名格式不正确", "Format of domain is invalid!");
  if (!isUsablePort(binding.port))
    return panel.err("端口范围不合法", "Port range is incorrect! should be between 100-65535");
  const owner = ownerOf(panel, binding);
  if (owner) {
    return panel.err(
      `指定域名[${binding.name}]已被网站[${owner}]绑定过了`,
      `The specified domain name has been bound by the website [${owner}]`,
    );
  }
  bindDomain(panel, siteId, siteName, binding);
  panel.nginx.reload();
  return panel.ok("添加成功", "Successfully added site!");
}

/** Baota tries every domain and reports failures only inside the list. aaPanel stops at the first. */
function addDomains(panel: Panel, params: Params): object {
  const [site, siteName] = [panel.site(params.id()), params.text("webname")];
  const domains = [];
  for (const text of params.text("domain").split(",")) {
    const outcome = addOne(panel, site.id, siteName, text);
    if (!panel.isBt && !outcome.status) return outcome;
    domains.push({ name: parseDomain(text)?.name ?? text, ...outcome });
  }
  return panel.isBt ? { domains } : panel.ok("添加成功", "Successfully added site!");
}

function deleteDomain(panel: Panel, params: Params): object {
  const [id, siteName, name, port] = [
    params.id(),
    params.text("webname"),
    params.text("domain"),
    params.integer("port"),
  ];
  const failure = (chinese: string, english: string): object =>
    panel.isBt ? panel.err(chinese, english) : panel.v2Envelope(-1, english);
  const own = panel.state.domains.filter((domain) => domain.pid === id);
  const doomed = own.find((domain) => domain.name === name && domain.port === port);
  if (!doomed) return failure("未查询到指定域名，无法删除", "Domain record not found");
  if (own.length === 1) return failure("最后一个域名不能删除!", "Last domain cannot be deleted!");
  removeWhere(panel.state.domains, (domain) => domain === doomed);
  const isOnAnotherPort = own.some((domain) => domain !== doomed && domain.name === name);
  if (!isOnAnotherPort) removeWhere(panel.vhost(siteName)?.serverNames ?? [], (serverName) => serverName === name);
  panel.nginx.reload();
  return panel.deleted();
}

export const domainActions: Actions = { writes: { AddDomain: addDomains, DelDomain: deleteDomain } };
