// Moves a site's run path, proves it, and goes back if that fails.
import { randomBytes } from "node:crypto";
import { z } from "zod";
import { HostkitError, messageOf } from "../../../provider/errors";
import { joinPath } from "../files/paths";
import { setRunPath } from "../sites/sites";
import { copyInto } from "./copy";
import { folderOf, INITIAL, isOurFolder, MARKER, PLACEHOLDER, releasePath, runPathOf } from "./layout";
import { type Ledger, type Release, saveLedger } from "./ledger";
import type { HealthCheck, Target } from "./target";
import { checkHealth, hasLeft, proveServed } from "./web";

export interface Attempt {
  target: Target;
  ledger: Ledger;
  /** The site's run path when the lock was taken. */
  runPath: string;
}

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

export function nameOf(runPath: string): string {
  const folder = folderOf(runPath);
  if (folder === PLACEHOLDER) return "its placeholder page";
  return folder ? `the release ${folder}` : "what it served before";
}

/** A switch failed, and the site was seen to leave the release. */
export class SwitchedBack extends HostkitError {
  constructor(
    readonly reason: unknown,
    outcome: string,
  ) {
    super("refused", `${messageOf(reason)}\n${outcome}`);
  }
}

/** Switches and proves it. On any failure the site goes back to `fallback`. */
export async function switchTo(
  { target }: Attempt,
  release: Release,
  fallback: string,
  healthCheck?: HealthCheck,
): Promise<void> {
  await target.lock?.confirm();
  try {
    await pointAt(target, runPathOf(release));
    await proveServed(target, release.folder);
    await checkHealth(target, healthCheck);
  } catch (error) {
    target.run.allowCleanUp();
    await target.lock?.stopIfLost();
    const failure = (outcome: string): HostkitError => new HostkitError("refused", `${messageOf(error)}\n${outcome}`);
    if (fallback === runPathOf(release)) throw failure("The site was already on this release, and stays on it.");
    await pointAt(target, fallback).catch((second: unknown) => {
      throw failure(
        `Switching back failed too: ${messageOf(second)}\nIn the panel, set the site's run path to ${fallback}.`,
      );
    });
    if (!(await hasLeft(target, release.folder))) {
      throw failure(
        `The run path is back on ${fallback}, but the site was not seen to leave the failed release. Reload nginx.`,
      );
    }
    throw new SwitchedBack(error, `The site is back on ${nameOf(fallback)}.`);
  }
}

/**
 * While a site serves its whole folder, anything put in it is on the web. So before anything is uploaded, it moves to
 * a copy of itself, under a name that cannot be guessed. The originals stay where they are.
 */
async function moveOffTheTop(attempt: Attempt): Promise<string> {
  const { target, ledger } = attempt;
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
  // Made first, so that the copy never takes the site's folder whole, and with it the copy itself.
  await files.makeFolder(releasePath(site, folder));
  await copyInto(target, site.path, releasePath(site, folder), skip);
  await writeMarker(target, releasePath(site, folder), initial);
  await switchTo(attempt, initial, "/").catch(async (error: unknown) => {
    if (error instanceof SwitchedBack) await files.remove(releasePath(site, folder), "folder");
    throw error;
  });
  ledger.releases = [initial, ...ledger.releases.filter(({ id }) => id !== INITIAL)];
  await saveLedger(target, ledger);
  return runPathOf(initial);
}

/** Where the site is safe to go back to. A killed run can have left it on a release that was never proven. */
export async function safeRunPath(attempt: Attempt): Promise<string> {
  const { target, ledger, runPath } = attempt;
  const folder = folderOf(runPath);
  const proven =
    folder === PLACEHOLDER ||
    folder?.startsWith(INITIAL) ||
    ledger.releases.some((release) => release.folder === folder);
  const last = ledger.releases.find(({ strategy }) => strategy === "releases");
  const astray = runPath === "/" ? last === ledger.releases[0] : folder !== undefined && !proven;
  if (astray && last && (await target.files.list(releasePath(target.site, last.folder)))) return runPathOf(last);
  return runPath === "/" ? moveOffTheTop(attempt) : runPath;
}
