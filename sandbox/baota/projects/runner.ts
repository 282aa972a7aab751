import { posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { COMMAND_PATH } from "../disk/layout";
import { walk } from "../disk/tree";
import { attempt } from "../exception";
import { dueScript } from "../jail/cron";
import type { Panel } from "../panel";
import { filesOf, kindOf } from "./kinds";
import { processesOf, recordedPid, runningProcesses, treeOf } from "./processes";
import { type ListedProject, listedProjects } from "./project";

const LOOK_MS = 8;
const QUIET_LOOKS = 4;
/** More than the panel's second, because a loaded test machine starts programs slowly. */
const LONGEST_START_MS = 3000;
const UNUSED_PID = "4000000";
const ROOT_SCRIPT = "/run/system.sh";

export type StartResult = "started" | "crashed" | "neverRan";

function folderOf(panel: Panel, { site }: ListedProject): string {
  return panel.disk.at(site.path).kind() === "file" ? posix.dirname(site.path) : site.path;
}

/** Nothing is quoted, as on the panel. */
function startScript(panel: Panel, listed: ListedProject): string {
  const { environment = "", env_file, env_list = [], project_cmd } = listed.project.config;
  const { log, pid } = filesOf(panel, listed.project);
  const settings = [
    ...environment.split("\n").filter((line) => line.includes("=")),
    ...env_list.filter(({ k, v }) => k !== undefined && v !== undefined).map(({ k, v }) => `${k}=${v}`),
  ];
  return [
    "#!/bin/bash",
    `export PATH=${COMMAND_PATH}`,
    `cd ${folderOf(panel, listed)}`,
    ...(env_file && panel.disk.at(env_file).kind() === "file" ? [`source ${env_file}`] : []),
    ...settings.map((setting) => `export ${setting}`),
    `nohup ${project_cmd} &>> ${log} &`,
    `echo $! > ${pid}`,
  ].join("\n");
}

async function prepareFiles(panel: Panel, listed: ListedProject): Promise<void> {
  const { disk } = panel;
  const owner = listed.project.config.run_user;
  const { script, pid, log } = filesOf(panel, listed.project);
  disk.at(script).writeWithParents(startScript(panel, listed));
  disk.at(script).setAccess({ owner, mode: 0o755 });
  disk.at(pid).parent.makeDirectories();
  disk.at(pid).parent.setAccess({ mode: 0o777 });
  removeFile(panel, pid);
  if (!disk.at(log).exists()) disk.at(log).writeWithParents("");
  disk.at(log).setAccess({ owner });

  // As `chown -R`, which follows a link only when the path ends in a slash.
  const folder = folderOf(panel, listed);
  panel.passToShell("start_project", folder);
  await attempt(async () => {
    for await (const { place } of walk(folder.endsWith("/") ? disk.at(folder) : disk.entryAt(folder)))
      place.setAccess({ owner });
  });
}

/** Stands for the panel's pause of a second: waits until the app has ended or has nothing to do. */
async function settle(panel: Panel, pid: number): Promise<void> {
  const deadline = performance.now() + LONGEST_START_MS;
  for (let quiet = 0; quiet < QUIET_LOOKS && performance.now() < deadline; await sleep(LOOK_MS)) {
    const tree = treeOf((await panel.shell.survey()).processes, pid);
    if (tree.length === 0) return;
    quiet = tree.some(({ isBusy }) => isBusy) ? 0 : quiet + 1;
  }
}

export function removeFile(panel: Panel, path: string): void {
  const file = panel.disk.entryAt(path);
  if (file.exists()) file.remove();
}

/** Does not look for a copy that already runs, and so loses track of it. */
export async function start(panel: Panel, listed: ListedProject): Promise<StartResult> {
  if (await panel.commandObstacle()) return "neverRan";
  const files = filesOf(panel, listed.project);
  await prepareFiles(panel, listed);
  await panel.shell.launch(files.script, listed.project.config.run_user);
  const pid = recordedPid(panel, listed);
  if (!pid) return "neverRan";
  await settle(panel, pid);
  if (processesOf(panel, listed, (await panel.shell.survey()).processes).length === 0) {
    removeFile(panel, files.pid);
    return "crashed";
  }
  listed.project.stoppedByUser = false;
  return "started";
}

/** Sends TERM and does not wait. False if nothing ran. */
export async function stop(panel: Panel, listed: ListedProject): Promise<boolean> {
  const pids = processesOf(panel, listed, (await panel.shell.survey()).processes).map(({ pid }) => pid);
  if (pids.length === 0) return false;
  await panel.shell.terminate(pids.sort((a, b) => b - a));
  removeFile(panel, filesOf(panel, listed.project).pid);
  listed.project.stoppedByUser = true;
  return true;
}

const poweredOn = (panel: Panel): ListedProject[] =>
  listedProjects(panel.state).filter(({ project }) => Number(project.config.is_power_on) === 1);

export async function runWatcher(panel: Panel): Promise<void> {
  for (const listed of poweredOn(panel)) {
    const isRunning = runningProcesses(panel, listed, (await panel.shell.survey()).processes).length > 0;
    // aaPanel knows a crash by the pid file that is left, and a start that fails removes that.
    const hasCrashed = panel.isBt ? !listed.project.stoppedByUser : recordedPid(panel, listed) !== undefined;
    if (!isRunning && hasCrashed) await start(panel, listed);
  }
}

async function runAsRoot(panel: Panel, script: string): Promise<void> {
  if (await panel.commandObstacle()) return;
  panel.disk.at(ROOT_SCRIPT).writeWithParents(script);
  await panel.shell.launch(ROOT_SCRIPT, "root");
}

export async function runCron(panel: Panel, when: Date | "boot"): Promise<void> {
  const script = dueScript(panel.disk, when);
  if (script) await runAsRoot(panel, script);
}

export interface Boot {
  /** Whether another process has the number in each pid file that is left. On a real server that is up to chance. */
  pidsReused?: boolean;
}

/** Baota's boot also starts projects that were stopped through the panel. aaPanel leaves Go projects to its watcher. */
export async function reboot(panel: Panel, { pidsReused = false }: Boot = {}): Promise<void> {
  await panel.shell.reboot();
  for (const project of panel.state.projects) {
    const file = panel.disk.at(filesOf(panel, project).pid);
    if (file.exists()) file.write(UNUSED_PID);
    if (panel.isBt) project.stoppedByUser = false;
  }
  if (pidsReused) await runAsRoot(panel, `sleep infinity & sed -i "s/.*/$!/" ${kindOf(panel).pids}/*.pid`);
  await runCron(panel, "boot");
  await runWatcher(panel);
}
