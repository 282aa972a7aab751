import type { Site } from "../rows";

/** The `project_config` column. */
export interface ProjectConfig {
  ssl_path: string;
  project_name: string;
  bind_extranet: unknown;
  domains: string[];
  project_cmd: string;
  is_power_on: unknown;
  run_user: string;
  port: number;
  project_exe: string;
  log_path: string;
  /** Baota: lines of `NAME=value`. */
  environment?: string;
  // aaPanel's fields, in its spelling.
  project_path?: string;
  porject_log?: unknown;
  web_log?: unknown;
  env_file?: string;
  env_list?: { k?: unknown; v?: unknown }[];
}

export interface Project {
  /** The id of its row in `sites`. */
  id: number;
  config: ProjectConfig;
  /** Baota's crash watcher leaves such a project alone. */
  stoppedByUser: boolean;
}

export type ListedProject = { project: Project; site: Site };

type Tables = { projects: Project[]; sites: Site[] };

export function listedProjects({ projects, sites }: Tables): ListedProject[] {
  return projects.flatMap((project) => sites.filter(({ id }) => id === project.id).map((site) => ({ project, site })));
}

/** The column as it is stored: JSON with Python's spaces. */
export function configColumn({ projects }: Tables, siteId: number): string {
  const json = JSON.stringify(projects.find(({ id }) => id === siteId)?.config ?? {});
  return json.replace(/"(?:\\.|[^"\\])*"|[:,]/g, (token) => (token.length === 1 ? `${token} ` : token));
}
