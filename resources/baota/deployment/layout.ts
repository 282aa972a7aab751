// Where a deployment keeps things on the server. docs/baota-deployments.md describes it, and it is permanent.
import { joinPath } from "../files/paths";
import type { SiteRow } from "../sites/sites";

/** A file in the document root that names the release, by which the site itself proves what it serves. */
export const MARKER = "hostkit-release.txt";
/** The release that a site serves after its deployment is destroyed. */
export const PLACEHOLDER = "none";
/** The id of the copy that is made of what a site served before its first deployment. */
export const INITIAL = "initial";

/** These are outside the sites, so that no site can serve a process's environment, and outside the ledger's folder, which only root reads. */
export const PROCESSES = "/www/hostkit";
const SITES = "/www/hostkit-sites";

/** Both JavaScript and bash read this pattern. */
export const OUR_FOLDER = "^([0-9a-f]{12}(-[0-9]+)?|initial-[0-9a-f]{16}|staging-[0-9a-f]{16}|none)$";

/** Whether a name under `releases` is one that we give. Anything else there is someone else's. */
export function isOurFolder(name: string): boolean {
  return RegExp(OUR_FOLDER).test(name);
}

/** The folder of the ledger, archives and jobs. It is outside every site, so that neither the web nor the site's PHP can reach it. */
export function stateFolderOf(site: SiteRow): string {
  return `/www/backup/hostkit/${site.name}`;
}

export function sharedPath(site: SiteRow, path = ""): string {
  return joinPath(site.path, "shared", path);
}

export function releasePath(site: SiteRow, folder = ""): string {
  return joinPath(site.path, "releases", folder);
}

/** Whether a link is one by which a release keeps another's asset. */
export function isCarried(site: SiteRow, target: string): boolean {
  return target.startsWith(`${releasePath(site)}/`);
}

export function backupPath(site: SiteRow, name = ""): string {
  return joinPath(stateFolderOf(site), "databases", name);
}

/** The path without its ending. The `.env` file sets a release's environment, and the `.command` file runs its service. */
export function settingsPath(site: SiteRow, id = ""): string {
  return joinPath(stateFolderOf(site), "services", id);
}

/** The name under which the environment that a release is lent is kept, beside its own. */
export const lentSettingsId = (id: string): string => `${id}.lent`;

/** Workers and schedules, which are the `background`, do not get what only the service's own `env` has. */
export function environmentFileOf(
  site: SiteRow,
  {
    id,
    service,
    hasEnv,
    lent,
  }: Served & { id: string; hasEnv?: true | undefined; lent?: { hasEnv: boolean } | undefined },
  user: "application" | "background" = "application",
): string {
  const hasFile = lent?.hasEnv === true || hasEnv === true || (user === "application" && service === true);
  const name = (lent?.hasEnv ? lentSettingsId(id) : id) + (user === "background" ? ".background" : "");
  return hasFile ? `${settingsPath(site, name)}.env` : "/dev/null";
}

export const commandLogPath = (site: SiteRow, id = ""): string =>
  joinPath(stateFolderOf(site), "logs", id && `${id}.log`);

export const currentPathOf = (site: SiteRow): string => joinPath(SITES, site.name, "current");

/** The folders and logs of workers and schedules, which belong to the site's user. */
export function backgroundPath(site: SiteRow, name = ""): string {
  return joinPath(SITES, site.name, "background", name);
}

interface Served {
  service?: true | undefined;
  paths?: string[] | undefined;
}

/** nginx serves none of the files of a service that has the whole site. */
export const servesFiles = ({ service, paths }: Served): boolean => !service || paths !== undefined;

export function runPathOf(release: Served & { folder: string; documentRoot: string }): string {
  return servesFiles(release)
    ? joinPath("releases", release.folder, release.documentRoot)
    : joinPath("releases", PLACEHOLDER);
}

/** The folder of ours that a run path leads into, if it does. */
export function folderOf(runPath: string): string | undefined {
  const [, top, folder = ""] = runPath.split("/");
  return top === "releases" && isOurFolder(folder) ? folder : undefined;
}

/** Declared shared paths without the final slash that marks a folder. */
export function sharedPaths(declared: string[]): string[] {
  return declared.map((path) => path.replace(/\/$/, "")).sort();
}

export function ledgerPath(site: SiteRow): string {
  return `${stateFolderOf(site)}/ledger.json`;
}

/** The folder that the source is unpacked into, if the site's run path ends in the document root. */
export function inPlaceRoot(site: SiteRow, runPath: string, documentRoot: string): string | undefined {
  const suffix = documentRoot === "" ? "" : `/${documentRoot}`;
  const fits = runPath.endsWith(suffix) && folderOf(runPath) === undefined;
  return fits ? joinPath(site.path, runPath.slice(0, runPath.length - suffix.length)) : undefined;
}

/** What a message calls whatever a run path leads to. */
export function nameOf(runPath: string): string {
  const folder = folderOf(runPath);
  if (folder === PLACEHOLDER) return "its placeholder page";
  return folder ? `the release ${folder}` : "what it served before";
}
