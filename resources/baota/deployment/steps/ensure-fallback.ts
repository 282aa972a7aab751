// Makes sure of a run path that the site can go back to. A site that serves its whole folder first moves to a copy of it.
import { randomBytes } from "node:crypto";
import { isPlainPath } from "../../files/paths";
import { switchWith } from "../activation/activation";
import { byRunPath } from "../activation/run-path";
import type { Attempt } from "../attempt";
import { SwitchedBack, tidyUp } from "../errors";
import { folderOf, INITIAL, isOurFolder, PLACEHOLDER, releasePath, runPathOf } from "../layout";
import type { Release } from "../ledger/format";
import { copyInto } from "../release/copy";
import { databasesIn, filesOfDatabases } from "../release/live-databases";
import { writeMarker } from "../site-root";

/**
 * While a site serves its whole folder, anything put in it is on the web. So before anything is uploaded, it moves to
 * a copy of itself, under a name that cannot be guessed. The originals stay where they are.
 */
async function serveFromCopy({ target, log }: Attempt): Promise<string> {
  const { site, files } = target;
  const folder = `${INITIAL}-${randomBytes(8).toString("hex")}`;
  const initial: Release = {
    id: INITIAL,
    strategy: "releases",
    folder,
    documentRoot: "",
    shared: [],
    layers: [],
    newest: 0,
  };
  const present = [...((await files.list(releasePath(site)))?.keys() ?? [])];
  const skip = (path: string): boolean =>
    path === ".user.ini" ||
    (path === "shared" && present.includes(PLACEHOLDER)) ||
    (path === "releases" && present.every(isOurFolder)) ||
    folderOf(`/${path}`) !== undefined;
  // The folder is made first, so that the copy never takes the site's folder whole, and with it the copy itself.
  await files.makeFolder(releasePath(site, folder));
  // A copy of a database that is in use would lose rows, so the copy of the site links to the original.
  const tree = await files.walk(site.path, (path) => !skip(path));
  const databases = databasesIn(tree).filter((path) => isPlainPath(path) && !skip(path));
  const linked = filesOfDatabases(databases);
  await copyInto(target, site.path, releasePath(site, folder), (path) => skip(path) || linked.has(path), tree);
  for (const path of databases) await files.link(`${releasePath(site, folder)}/${path}`, `${site.path}/${path}`);
  await writeMarker(target, releasePath(site, folder), initial);
  await switchWith(target, byRunPath(target, initial, "/")).catch(async (error: unknown) => {
    if (error instanceof SwitchedBack)
      await tidyUp(target, "the copy of the site", () => files.remove(releasePath(site, folder), "folder"));
    throw error;
  });
  await log.markInitialLive(initial);
  return runPathOf(initial);
}

export async function ensureFallback(attempt: Attempt): Promise<string> {
  const { target, log, runPath } = attempt;
  const { releases } = log.ledger;
  const folder = folderOf(runPath);
  const last = releases.find(({ strategy }) => strategy === "releases");
  // A killed run can have left the site on a release that was never proven, and the panel can have reset its run path.
  const isProven =
    folder === PLACEHOLDER || folder?.startsWith(INITIAL) || releases.some((release) => release.folder === folder);
  const onUnprovenRelease = folder !== undefined && !isProven;
  const hasLostRunPath = runPath === "/" && last === releases[0];
  if (last && (onUnprovenRelease || hasLostRunPath) && (await target.files.list(releasePath(target.site, last.folder))))
    return runPathOf(last);
  return runPath === "/" ? serveFromCopy(attempt) : runPath;
}
