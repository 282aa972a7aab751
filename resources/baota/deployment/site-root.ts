// Changes which folder a site serves.
import { z } from "zod";
import { joinPath } from "../files/paths";
import { setRunPath } from "../sites/sites";
import { folderOf, MARKER, releasePath, runPathOf } from "./layout";
import type { Ledger, Release } from "./ledger/format";
import type { Target } from "./target";

export function writeMarker(
  { files }: Pick<Target, "files">,
  root: string,
  { folder, documentRoot }: Pick<Release, "folder" | "documentRoot">,
): Promise<void> {
  return files.writeText(joinPath(root, documentRoot, MARKER), `${folder}\n`);
}

/** Points the site at a folder. The panel moves `.user.ini` along, but can lose it, and PHP would then run unconfined. */
export async function pointAt({ api, files, site }: Target, runPath: string): Promise<void> {
  const confined = async (): Promise<boolean> =>
    (await api.send("site/GetDirUserINI", { id: site.id, path: site.path }, z.object({ userini: z.boolean() })))
      .userini;
  const before = await confined();
  await setRunPath(api, site.id, runPath);
  if (before && !(await confined())) {
    await files.writeText(joinPath(site.path, runPath, ".user.ini"), `open_basedir=${site.path}/:/tmp/`);
  }
}

/** The roots from which the application that is being served may run, the likeliest first. */
export function liveRoots(
  { site }: Target,
  { releases: [live] }: Ledger,
  runPath: string,
  documentRoot: string,
): string[] {
  const folder = live?.service ? live.folder : folderOf(runPath);
  if (folder) return [releasePath(site, folder)];
  const served = joinPath(site.path, runPath);
  const suffix = `/${documentRoot}`;
  return [documentRoot !== "" && served.endsWith(suffix) ? served.slice(0, -suffix.length) : served, site.path];
}

/** Whether making this release live changes what visitors get. `runPath` is what the site serves now. */
export function isSwitch({ releases: [live] }: Ledger, release: Release, runPath: string): boolean {
  return runPath !== runPathOf(release) || live?.folder !== release.folder;
}
