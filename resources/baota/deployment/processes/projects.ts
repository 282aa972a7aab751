// The panel's app projects, which start a process after a reboot and show it to the owner. Baota has a general kind.
// aaPanel has none, but its Go kind runs any executable and needs nothing installed, which its Node kind does.
import { z } from "zod";
import type { BaotaClient } from "../../../../provider/clients/baota";
import { isKind } from "../../../../provider/errors";
import { inRounds } from "../../../../provider/http/rounds";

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

export async function hasProject(api: BaotaClient, name: string): Promise<boolean> {
  try {
    await send(api, "get_project_info", { project_name: name });
    return true;
  } catch (error) {
    if (isKind(error, "refused") && /不存在|not exist/i.test(error.details.words ?? "")) return false;
    throw error;
  }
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
