// The panel's app projects, which start a process after a reboot and show it to the owner. Baota has a general kind.
// aaPanel has none, but its Go kind runs any executable and needs nothing installed, which its Node kind does.
import { z } from "zod";
import type { BaotaClient } from "../../../../provider/clients/baota";
import { isTurnedDown } from "../../../../provider/clients/baota-replies";
import { isKind } from "../../../../provider/errors";
import { inRounds } from "../../../../provider/http/rounds";

/** Baota 7.9 has no general projects, and the source of 8 to 10 is not public. So an older panel is tried before it is refused. */
const LOWEST_VERSION = { Baota: "11.1", aaPanel: "8.7" };

export interface Project {
  name: string;
  folder: string;
  script: string;
  port: number;
  remark: string;
}

async function send(api: BaotaClient, action: string, data: object): Promise<unknown> {
  const kind = (await api.panelKind()) === "Baota" ? "project/other" : "v2/project/go";
  return api.send(`${kind}/${action}`, { data: JSON.stringify(data) }, z.unknown());
}

/** The panel believes that a project runs while any process has the pid in this file, and signals that one to stop it. */
export async function pidFileOf(api: BaotaClient, name: string): Promise<string> {
  return `/var/tmp/${(await api.panelKind()) === "Baota" ? "other_project" : "gopids"}/${name}.pid`;
}

export async function projectLogOf(api: BaotaClient, name: string): Promise<string> {
  return `/www/wwwlogs/${(await api.panelKind()) === "Baota" ? "other" : "go"}/${name}.log`;
}

/** `lacking` names the version needed, if the panel does not have our kind of project at all. */
async function lookUp(api: BaotaClient, name: string): Promise<{ exists: boolean; lacking?: string }> {
  try {
    await send(api, "get_project_info", { project_name: name });
    return { exists: true };
  } catch (error) {
    if (isKind(error, "refused") && /不存在|not exist/i.test(error.details.words ?? "")) return { exists: false };
    const lacking = isTurnedDown(error) && (await api.missingVersion(LOWEST_VERSION));
    if (!lacking) throw error;
    return { exists: false, lacking };
  }
}

export const hasProject = async (api: BaotaClient, name: string): Promise<boolean> => (await lookUp(api, name)).exists;

/** Why the panel cannot run a service, in words that follow the argument's name. */
export async function lackOfProjects(api: BaotaClient): Promise<string | undefined> {
  const lacking = (await api.missingVersion(LOWEST_VERSION)) && (await lookUp(api, "hostkit")).lacking;
  return lacking && `needs ${lacking}. Update the panel`;
}

/** It also starts it, and says yes if that fails. Its own environment field stays empty: anyone on the server can read that. */
export async function createProject(api: BaotaClient, { name, folder, script, port, remark }: Project): Promise<void> {
  const project = {
    project_name: name,
    project_exe: (await api.panelKind()) === "Baota" ? folder : script,
    project_cmd: `bash ${script}`,
    project_ps: remark,
    ...{ port, run_user: "www", is_power_on: 1, bind_extranet: 0, domains: [] },
  };
  await inRounds(async (again) => (again && (await hasProject(api, name))) || send(api, "create_project", project));
}

export function removeProject(api: BaotaClient, name: string): Promise<void> {
  return inRounds(async () => (await hasProject(api, name)) && send(api, "remove_project", { project_name: name }));
}
