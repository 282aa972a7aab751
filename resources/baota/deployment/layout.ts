// Where a deployment keeps things on the server. docs/baota-deployments.md describes it, and it is permanent.
import { joinPath } from "../files/paths";
import type { SiteRow } from "../sites/sites";

/** A file in the document root that names the release, by which the site itself proves what it serves. */
export const MARKER = "hostkit-release.txt";
/** The release that a site serves after its deployment is destroyed. */
export const PLACEHOLDER = "none";
/** The id of the copy that is made of what a site served before its first deployment. */
export const INITIAL = "initial";

const OUR_FOLDER = /^([0-9a-f]{12}(-\d+)?|initial-[0-9a-f]{16}|staging-[0-9a-f]{16}|none)$/;

/** Whether a name under `releases` is one that we give. Anything else there is someone else's. */
export function isOurFolder(name: string): boolean {
  return OUR_FOLDER.test(name);
}

/** Outside every site, so that neither the web nor the site's PHP can reach it. */
export function homeOf(site: SiteRow): string {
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
  return joinPath(homeOf(site), "databases", name);
}

/** Without its ending: `.env` sets a service's environment, and `.command` runs it. */
export function settingsPath(site: SiteRow, id = ""): string {
  return joinPath(homeOf(site), "services", id);
}

/** A service's own files are never the site's root. */
export function runPathOf(release: { folder: string; documentRoot: string; service?: true | undefined }): string {
  return release.service
    ? joinPath("releases", PLACEHOLDER)
    : joinPath("releases", release.folder, release.documentRoot);
}

/** The folder of ours that a run path leads into, if it does. */
export function folderOf(runPath: string): string | undefined {
  const [, top, folder = ""] = runPath.split("/");
  return top === "releases" && isOurFolder(folder) ? folder : undefined;
}
