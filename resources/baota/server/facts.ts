// What a server has and can do. These only read, so `up`, the rehearsal and `doctor` all learn the same.
import { z } from "zod";
import { isWithin } from "../../../provider/bundle/manifest";
import type { BaotaClient } from "../../../provider/clients/baota";
import { isTurnedDown } from "../../../provider/clients/baota-replies";
import { number, text } from "../../../provider/clients/replies";
import { isKind } from "../../../provider/errors";
import { RemoteFiles } from "../files/remote-files";

/** The panel itself tells the web servers by these files. */
const PROGRAMS = {
  nginx: "/www/server/nginx/sbin/nginx",
  Apache: "/www/server/apache/bin/apachectl",
  OpenLiteSpeed: "/usr/local/lsws/bin/lswsctrl",
};
export type WebServer = keyof typeof PROGRAMS;
export const NGINX = PROGRAMS.nginx;
const OTHERS = ["Apache", "OpenLiteSpeed"] as const;

const PLUGINS = "/www/server/panel/plugin";
const UNITS = ["", "K", "M", "G", "T", "P"];

/** A panel that lacks a call, or crashes in it, leaves the fact unknown. */
function unlessUnanswered<T>(asking: Promise<T>): Promise<T | undefined> {
  return asking.catch((error: unknown) => {
    if (isTurnedDown(error) || isKind(error, "shape")) return undefined;
    throw error;
  });
}

export function hasWebServer(api: BaotaClient, server: WebServer): Promise<boolean> {
  return api.remember(server, async () => (await new RemoteFiles(api).stat(PROGRAMS[server])) !== undefined);
}

/** What serves a site's files. With several installed, aaPanel puts nginx in front, and each site names its own. */
export async function webServerOf(api: BaotaClient, siteId?: string): Promise<WebServer> {
  const present = await Promise.all(OTHERS.map((server) => hasWebServer(api, server)));
  const others = OTHERS.filter((_, at) => present[at]);
  if (!others[0]) return "nginx";
  if ((await api.panelKind()) !== "aaPanel" || !(await hasWebServer(api, "nginx"))) return others[0];
  const column = { table: "sites", key: "service_type", id: siteId };
  const chosen = siteId && (await unlessUnanswered(api.send("data/getKey", column)));
  return others.find((name) => name.toLowerCase() === chosen) ?? "nginx";
}

async function pluginSettings(api: BaotaClient, plugin: string, file: string): Promise<string> {
  const files = new RemoteFiles(api);
  const installed = await api.remember("plug-ins", () => files.list(PLUGINS));
  return (installed?.has(plugin) && (await files.readText(file))) || "";
}

/** Whether the intrusion prevention plug-in stops the commands of the sites' user. */
export async function stopsWebUser(api: BaotaClient): Promise<boolean> {
  const settings = await pluginSettings(api, "bt_security", "/usr/local/usranalyse/etc/usranalyse.ini");
  const [, users = ""] = /^userstop_chain\s*=\s*"?stop_uid:([^"\r\n]*)/m.exec(settings) ?? [];
  return users.split(",").includes("www");
}

const protectedSites = z.array(z.object({ path: text, open: z.unknown() }));

/** The folders that the tamper-proofing plug-in keeps from changing. */
export async function tamperProofFolders(api: BaotaClient): Promise<string[]> {
  const settings = await pluginSettings(api, "tamper_proof", `${PLUGINS}/tamper_proof/sites.json`);
  try {
    return protectedSites
      .parse(JSON.parse(settings))
      .flatMap(({ path, open }) => (open ? path.replace(/\/+$/, "") : []));
  } catch {
    // The panel, too, takes settings that it cannot read for none.
    return [];
  }
}

/** Sizes read `53G` on aaPanel, and `53.12 GB` on Baota. */
function bytesIn(size: string): number {
  const [, amount = "NaN", unit = ""] = /^([\d.]+) ?([KMGTP]?)/i.exec(size) ?? [];
  return Number(amount) * 1024 ** UNITS.indexOf(unit.toUpperCase());
}

const disks = z.array(
  z.object({ path: text, size: z.array(text).catch([]), inodes: z.array(number.catch(0)).catch([]) }),
);

export interface Disk {
  mount: string;
  freeBytes: number;
  freeEntries: number;
}

/** The disk that holds a path, if the panel lists it. */
export async function diskOf(api: BaotaClient, path: string): Promise<Disk | undefined> {
  const listed = await api.remember("disks", () => unlessUnanswered(api.send("system/GetDiskInfo", {}, disks)));
  const [disk] = (listed ?? [])
    .filter(({ path: mount }) => mount === "/" || isWithin(path, mount))
    .sort((a, b) => b.path.length - a.path.length);
  if (!disk) return undefined;
  // A file system without a fixed number of inodes gives none.
  const [inodes, , freeInodes = 0] = disk.inodes;
  return { mount: disk.path, freeBytes: bytesIn(disk.size[2] ?? ""), freeEntries: inodes ? freeInodes : Infinity };
}
