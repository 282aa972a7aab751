import { STOP_FOLDER } from "../disk/layout";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { Site, Vhost } from "../rows";
import { withoutFinalSlash } from "../text";
import { moveUserIni, removeUserIni, sitePathRefusal, USER_INI, writeUserIni } from "./site-folder";

/** The root less the site's path. While the site is stopped, that is the stop folder. */
function runPathOf(site: Site, vhost: Vhost | undefined): string {
  return vhost?.root.replace(site.path, "") || "/";
}

function getRunPath(panel: Panel, params: Params): { runPath: string; dirs: string[] } {
  const site = panel.site(params.id());
  const folder = panel.disk.at(site.path);
  if (panel.isBt) folder.makeDirectories();
  const folders = folder.children().filter((child) => child.followed().kind() === "directory");
  return { runPath: runPathOf(site, panel.vhost(site.name)), dirs: ["/", ...folders.map((child) => `/${child.name}`)] };
}

/** Succeeds whether or not the folder exists, and whether or not nginx reloads. */
function setRunPath(panel: Panel, params: Params): Outcome {
  const site = panel.site(params.id());
  const root = site.path + params.text("runPath");
  const vhost = panel.vhost(site.name);
  panel.passToShell("SetSiteRunPath", root);
  if (vhost) {
    moveUserIni(panel.disk.at(site.path + runPathOf(site, vhost)), panel.disk.at(root));
    vhost.root = root;
  }
  panel.nginx.reload();
  return panel.ok("设置成功");
}

function setPath(panel: Panel, params: Params): Outcome {
  const site = panel.site(params.id());
  const path = withoutFinalSlash(params.text("path"));
  const refusal = sitePathRefusal(panel, path);
  if (refusal) return refusal;
  if (path === site.path) return panel.err("与原路径一致，无需修改!", "Same as original path, no need to change!");
  const folder = panel.disk.at(path);
  if (panel.isBt && !folder.exists())
    return { status: false, msg: "指定的网站根目录不存在，无法设置，请检查输入信息." };

  writeUserIni(folder, path);
  const vhost = panel.vhost(site.name);
  if (vhost) {
    const keepsRunPath = panel.disk.at(path + runPathOf(site, vhost)).exists();
    vhost.root = keepsRunPath ? vhost.root.replace(site.path, () => path) : `${path}/`;
  }
  site.path = path;
  panel.nginx.reload();
  return panel.ok("设置成功", "Successfully set");
}

function basedirSettings(panel: Panel, params: Params): { root: string; isSet: boolean } {
  const root = params.text("path") + getRunPath(panel, params).runPath;
  return { root, isSet: panel.disk.at(`${root}/${USER_INI}`).text().includes("open_basedir") };
}

function getUserIni(panel: Panel, params: Params): object {
  return { logs: true, pass: false, userini: basedirSettings(panel, params).isSet, runPath: getRunPath(panel, params) };
}

function toggleUserIni(panel: Panel, params: Params): Outcome {
  const { root, isSet } = basedirSettings(panel, params);
  if (isSet) removeUserIni(panel.disk.at(root));
  else writeUserIni(panel.disk.at(root), params.text("path"));
  return isSet
    ? panel.ok("已清除防跨站设置!", "Base directory turned off!")
    : panel.ok("已打开防跨站设置!", "Base directory turned on!");
}

/** The row is found by id and the vhost by name, and nothing checks that they belong together. */
function setRunning(
  panel: Panel,
  params: Params,
  status: string,
  edit: (panel: Panel, site: Site, vhost: Vhost) => void,
): void {
  const vhost = panel.vhost(params.text("name"));
  const site = panel.isBt ? panel.site(params.id()) : panel.findSite(params.id());
  if (!site) return;
  site.status = status;
  if (vhost) edit(panel, site, vhost);
  panel.nginx.reload();
}

function stopVhost(panel: Panel, site: Site, vhost: Vhost): void {
  if (vhost.root.startsWith(STOP_FOLDER)) return;
  const runPath = runPathOf(site, vhost);
  if (panel.isBt && runPath !== "/") vhost.rememberedRunPath = runPath;
  vhost.root = panel.isBt ? STOP_FOLDER : vhost.root.replace(site.path, STOP_FOLDER);
  vhost.stopRule = panel.isBt;
  vhost.includesDisabled = true;
}

function startVhost(_: Panel, site: Site, vhost: Vhost): void {
  vhost.root = vhost.root.replace(STOP_FOLDER, () => site.path + (vhost.rememberedRunPath ?? ""));
  vhost.stopRule = false;
  vhost.includesDisabled = false;
}

export const documentRootActions: Actions = {
  reads: { GetSiteRunPath: getRunPath, GetDirUserINI: getUserIni },
  writes: {
    SetSiteRunPath: setRunPath,
    SetPath: setPath,
    SetDirUserINI: toggleUserIni,
    SiteStop(panel, params) {
      setRunning(panel, params, "0", stopVhost);
      return panel.ok("站点已停用", "Site stopped");
    },
    SiteStart(panel, params) {
      setRunning(panel, params, "1", startVhost);
      return panel.ok("站点已启用", "Site started");
    },
  },
};
