// The empty page that a site serves in place of its own folder, from where releases and shared data would be on the web.
import type { BaotaClient } from "../../../provider/clients/baota";
import { refuse } from "../../../provider/errors";
import { RemoteFiles } from "../files/remote-files";
import { readRunPath, setRunPath, type SiteRow } from "../sites/sites";
import { folderOf, isOurFolder, PLACEHOLDER, releasePath, runPathOf } from "./layout";
import { writeMarker } from "./site-root";

/** Returns its run path. */
export async function writePlaceholder(files: RemoteFiles, site: SiteRow): Promise<string> {
  const root = releasePath(site, PLACEHOLDER);
  const page = "<!doctype html><title>Nothing is deployed</title><p>Nothing is deployed here.\n";
  await files.writeText(`${root}/index.html`, page);
  const placeholder = { folder: PLACEHOLDER, documentRoot: "" };
  await writeMarker({ files }, root, placeholder);
  return runPathOf(placeholder);
}

/** For a site that has just been given a folder in which a deployment is, or was. */
export async function hideReleases(api: BaotaClient, site: SiteRow): Promise<void> {
  const files = new RemoteFiles(api);
  const folders = [...((await files.list(releasePath(site)))?.keys() ?? [])];
  if (folders.some(isOurFolder) && (await readRunPath(api, site.id)) === "/") {
    await setRunPath(api, site.id, await writePlaceholder(files, site));
  }
}

/** The panel would point the site at the top of the new folder, and so take it down. */
export async function requireReleaseIn(api: BaotaClient, site: SiteRow, path: string): Promise<void> {
  const folder = folderOf(await readRunPath(api, site.id));
  if (!folder || folder === PLACEHOLDER || (await new RemoteFiles(api).list(releasePath({ ...site, path }, folder))))
    return;
  refuse(
    `${site.name} serves a deployment's release, which is not in ${path}, so its path was not changed.\n` +
      "Copy its folder there first, or destroy the deployment.",
  );
}
