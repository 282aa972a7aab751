// Which processes the panel takes for a project's.
import { WWW_UID } from "../disk/access";
import type { JailProcess } from "../jail/orders";
import type { Panel } from "../panel";
import { filesOf } from "./kinds";
import type { ListedProject } from "./project";

const ADOPTED_ON_AA = ["node", "npm", "pm2"];

export function recordedPid(panel: Panel, { project }: ListedProject): number | undefined {
  return Number(panel.disk.at(filesOf(panel, project).pid).text()) || undefined;
}

export function treeOf(all: JailProcess[], root: number | undefined): JailProcess[] {
  const children = all.filter(({ ppid }) => ppid === root).flatMap(({ pid }) => treeOf(all, pid));
  return [...all.filter(({ pid }) => pid === root), ...children];
}

/** Once the recorded process is gone, the panel adopts whatever the project's user runs in the project's folder. */
export function processesOf(panel: Panel, listed: ListedProject, all: JailProcess[]): JailProcess[] {
  const pid = recordedPid(panel, listed);
  const tree = treeOf(all, pid);
  if (!pid || tree.length > 0) return tree;
  const uid = listed.project.config.run_user === "root" || !panel.disk.carriesOwners ? 0 : WWW_UID;
  const neighbours = all.filter((other) => other.cwd === listed.site.path && other.uid === uid);
  // Newer versions of Node name their main thread, and with it the process.
  const isNode = ({ name, exe }: JailProcess): boolean => ADOPTED_ON_AA.includes(name) || exe.endsWith("/node");
  return panel.isBt ? neighbours : neighbours.filter(isNode);
}

/** The processes behind `run`. aaPanel adopts none here, but finds its executable by the arguments. */
export function runningProcesses(panel: Panel, listed: ListedProject, all: JailProcess[]): JailProcess[] {
  if (panel.isBt) return processesOf(panel, listed, all);
  const tree = treeOf(all, recordedPid(panel, listed));
  if (tree.length > 0) return tree;
  const { project_exe, project_cmd } = listed.project.config;
  const wanted = project_cmd.trim().split(/\s+/).slice(1).join(" ");
  const copies = all.filter(({ exe, args }) => exe === project_exe && args.slice(1).join(" ") === wanted);
  const [main, second] = copies.filter(({ ppid }) => !copies.some(({ pid }) => pid === ppid));
  if (!main || second) return [];
  panel.disk.at(filesOf(panel, listed.project).pid).writeWithParents(String(main.pid));
  return treeOf(all, main.pid);
}
