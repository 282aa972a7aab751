import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { createProject } from "../projects/creation";
import { Fields } from "../projects/fields";
import { failed, filesOf, succeeded } from "../projects/kinds";
import { type ListedProject, listedProjects } from "../projects/project";
import { removeFile, start, stop } from "../projects/runner";
import { statusOf } from "../projects/status";
import { removeWhere } from "../state";
import { escapeHtml } from "../text";
import { page } from "./paging";

const SIZE_UNITS = ["b", "KB", "MB", "GB"];

const nameIn = (params: Params): string => new Fields(params).text("project_name");
const noSuchProject = (panel: Panel): Outcome => panel.err("项目不存在", "The project does not exist.");

function namedProject(panel: Panel, params: Params): ListedProject | undefined {
  const name = nameIn(params);
  return listedProjects(panel.state).find(({ site }) => site.name === name);
}

function logTail(panel: Panel, { project }: ListedProject, lines: number): string {
  return panel.disk.at(filesOf(panel, project).log).text().trim().split("\n").slice(-lines).join("\n");
}

async function projectInfo(panel: Panel, params: Params): Promise<object> {
  const listed = namedProject(panel, params);
  if (!listed) return failed(panel, "指定项目不存在!", "The specified project does not exist!");
  const status = statusOf(panel, listed, (await panel.shell.survey()).processes);
  if (panel.isBt) return status;
  if (Number(new Fields(params).optional("has_load_info")) !== 1) delete status.load_info;
  return { ...status, project_config: { ...listed.project.config, project_log: 1 } };
}

async function projectList(panel: Panel, params: Params): Promise<object> {
  const fields = new Fields(params);
  const [search, limit] = [fields.text("search", "").trim().toLowerCase(), fields.integer("limit", 20)];
  const { processes } = await panel.shell.survey();
  const found = listedProjects(panel.state)
    .filter(({ site }) => [site.name, site.ps].some((text) => text.toLowerCase().includes(search)))
    .reverse();
  const { start: first, end, html } = page(panel, found.length, limit, fields.integer("p", 1));
  const data = found.slice(first, end).map((listed) => statusOf(panel, listed, processes));
  if (panel.isBt) return { page: html, shift: String(first), row: String(limit), data };
  return { data: data.map((row) => ({ ...row, re_total: 0 })), page: found.length > 0 ? html : "" };
}

function projectLog(panel: Panel, params: Params): object {
  const listed = namedProject(panel, params);
  if (!listed) return noSuchProject(panel);
  const bytes = panel.disk.at(filesOf(panel, listed.project).log).info()?.size;
  if (bytes === undefined) return panel.err("日志文件不存在", "The log file does not exist");
  const power = Math.floor(Math.log2(bytes || 1) / 10);
  return {
    status: true,
    size: `${(bytes / 1024 ** power).toFixed(2)} ${SIZE_UNITS[power]}`,
    path: listed.project.config.log_path,
    data: escapeHtml(logTail(panel, listed, 3000), /[<>]/g),
  };
}

async function startProject(panel: Panel, params: Params): Promise<object> {
  const listed = namedProject(panel, params);
  if (!listed) return noSuchProject(panel);
  const result = await start(panel, listed);
  if (result === "started") return succeeded(panel, "启动成功", "Startup successful");
  if (result === "neverRan")
    return panel.err("启动失败,请尝试切换启动用户", "Startup failed, please try switching the startup user");
  const tail = logTail(panel, listed, 20);
  return panel.err(`启动失败<br>${tail}`, `Startup failure:<br>${tail.replaceAll("\n", "<br>")}`);
}

async function stopProject(panel: Panel, params: Params): Promise<object> {
  const listed = namedProject(panel, params);
  if (!listed && panel.isBt) raise("'bool' object is not subscriptable");
  if (listed && (await stop(panel, listed))) return succeeded(panel, "停止成功", "Stop successfully");
  return (panel.isBt ? succeeded : failed)(panel, "项目未启动", "Project not started");
}

async function removeProject(panel: Panel, params: Params): Promise<object> {
  const [listed, name] = [namedProject(panel, params), nameIn(params)];
  if (!listed) return failed(panel, `指定项目不存在: ${name}`, `The specified project does not exist: ${name}`);
  await stop(panel, listed);
  removeWhere(panel.state.sites, (site) => site === listed.site);
  removeWhere(panel.state.projects, (project) => project === listed.project);
  for (const path of Object.values(filesOf(panel, listed.project))) removeFile(panel, path);
  return succeeded(panel, "删除项目成功", "Project deleted successfully");
}

export const projectActions: Actions = {
  reads: { get_project_info: projectInfo, get_project_list: projectList, get_project_log: projectLog },
  writes: {
    create_project: createProject,
    start_project: startProject,
    stop_project: stopProject,
    remove_project: removeProject,
  },
};

/** The panel's answer to a kind or an action that it lacks. */
export function projectRouteRefusal(panel: Panel, module: string, action: string, isV2: boolean): Outcome | undefined {
  const [, kind] = module.split("/");
  const isKnown = Object.hasOwn({ ...projectActions.reads, ...projectActions.writes }, action);
  // Baota 7.9 has no calls for general projects, and aaPanel got its Go projects in 8.7.
  const isNewEnough = parseInt(panel.version) >= 8;
  if (isKnown && isNewEnough && (panel.isBt ? kind === "other" : kind === "go" && isV2)) return undefined;
  if (isV2) raise("no such route");
  return panel.err(`在[${kind}]模块中找不到[${action}]方法`, "module not found");
}
