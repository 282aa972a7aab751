// Baota's general projects and aaPanel's Go projects are one design with two sets of paths and envelopes.
import type { Panel } from "../panel";
import type { Project } from "./project";

const GENERAL = {
  type: "Other",
  scripts: "/www/server/other_project/scripts",
  pids: "/var/tmp/other_project",
  logs: "/www/wwwlogs/other",
};
const GO = {
  type: "Go",
  scripts: "/www/server/go_project/vhost/scripts",
  pids: "/var/tmp/gopids",
  logs: "/www/wwwlogs/go",
};

export const kindOf = (panel: Panel): typeof GENERAL => (panel.isBt ? GENERAL : GO);

export function filesOf(panel: Panel, { config }: Project): { script: string; pid: string; log: string } {
  const [{ scripts, pids }, name] = [kindOf(panel), config.project_name];
  return { script: `${scripts}/${name}.sh`, pid: `${pids}/${name}.pid`, log: `${config.log_path}/${name}.log` };
}

export function succeeded(panel: Panel, chinese: string, english: string, code = 1): object {
  return panel.isBt ? { status: true, status_code: code, error_msg: "", data: chinese } : panel.v2Envelope(0, english);
}

export function failed(panel: Panel, chinese: string, english: string): object {
  return panel.isBt
    ? { status: false, status_code: -1, error_msg: chinese, data: chinese }
    : panel.v2Envelope(-1, english);
}
