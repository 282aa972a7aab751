// The strategy for sites whose root cannot move. The site is stopped while its files change.
import { linksIn } from "../../../provider/bundle/links";
import {
  ancestorsOf,
  isFolder,
  isWithin,
  type Manifest,
  summarise,
  topmost,
  without,
} from "../../../provider/bundle/manifest";
import { HostkitError, messageOf, refuse } from "../../../provider/errors";
import type { Listing } from "../files/listing";
import { joinPath } from "../files/paths";
import { Look } from "../shell/look";
import { runSteps } from "../shell/steps";
import { startSite, stopSite } from "../sites/sites";
import { keepingPrivate, privateFiles } from "./building";
import { copyInto } from "./copy";
import { Exposure } from "./exposure";
import { manifestOf, openLayers } from "./layers";
import { folderOf, homeOf, MARKER } from "./layout";
import { type Ledger, readList, type Release, saveLedger, saveList, sharedPaths } from "./ledger";
import type { Deployed } from "./releases";
import { makeEmpty } from "./shared-paths";
import { Staging } from "./staging";
import { type Attempt, writeMarker } from "./switching";
import type { Order, Target } from "./target";
import { newestIn, shortfalls, Spoilt, take } from "./verify";
import { checkHealth, proveServed } from "./web";

const backupOf = ({ site }: Target): string => `${homeOf(site)}/backup`;
const addedListOf = ({ site }: Target): string => `${homeOf(site)}/added`;

/** The folder that the source is unpacked into, if the site's run path ends in the document root. */
export function inPlaceRoot({ site }: Target, runPath: string, documentRoot: string): string | undefined {
  const suffix = documentRoot === "" ? "" : `/${documentRoot}`;
  const fits = runPath.endsWith(suffix) && folderOf(runPath) === undefined;
  return fits ? joinPath(site.path, runPath.slice(0, runPath.length - suffix.length)) : undefined;
}

/** Puts the backup in place of a deployment that failed or was killed, and starts the site whatever happens. */
export async function undoInPlace(target: Target, ledger: Ledger): Promise<void> {
  if (!ledger.interrupted) return;
  const { root, runPath, addedParts, links = [] } = ledger.interrupted;
  const staging = new Staging(target, homeOf(target.site));
  try {
    await stopSite(target.api, target.site);
    for (const path of (await readList<string[]>(target, addedListOf(target), addedParts)) ?? [])
      await staging.discard(`${root}/${path}`);
    await copyInto(target, backupOf(target), root);
    for (const [path] of links) await staging.discard(`${root}/${path}`);
    if (links.length > 0) await runSteps(target.shell, "the links to be put back", [staging.linking(root, links)]);
  } finally {
    await startSite(target.api, target.site, runPath);
    await staging.dispose();
  }
  delete ledger.interrupted;
  await saveLedger(target, ledger);
}

/** What the last deployment had and this one lacks. A folder goes only if nobody else has put anything in it. */
function obsolete(before: Manifest, wanted: Manifest, present: Listing, shared: string[]): string[] {
  const stays = (path: string): boolean =>
    !before.has(path) || wanted.has(path) || shared.some((kept) => isWithin(path, kept));
  const holders = new Set([...present.keys()].filter(stays).flatMap(ancestorsOf));
  return [...present.keys()].filter((path) => !stays(path) && !holders.has(path));
}

interface Change {
  root: string;
  wanted: Manifest;
  before: Manifest;
  present: Listing;
  /** What is taken out before the new files are copied in. */
  outgoing: string[];
}

function planChange(root: string, wanted: Manifest, before: Manifest, present: Listing, shared: string[]): Change {
  const holders = new Set([...present.keys()].filter((path) => !before.has(path)).flatMap(ancestorsOf));
  const inTheWay = [...wanted].filter(([path, item]) => {
    const entry = present.get(path);
    if (entry?.link && !item.link && !before.get(path)?.link)
      refuse(`${root}/${path} is a link, and the source has that path too.\nList it under shared, or exclude it.`);
    if (item.link && entry?.folder && !entry.link && (!before.has(path) || holders.has(path)))
      refuse(
        `${root}/${path} is a folder with the site's own files, and the source has a link there.\nMove them to where the link leads.`,
      );
    return entry && (entry.link || item.link ? entry.link !== item.link : entry.folder !== isFolder(item));
  });
  return {
    root,
    wanted,
    before,
    present,
    outgoing: topmost([...obsolete(before, wanted, present, shared), ...inTheWay.map(([path]) => path)]),
  };
}

async function backUp(
  { target, ledger, runPath }: Attempt,
  { root, wanted, before, present, outgoing }: Change,
  marker: string,
  shared: string[],
): Promise<void> {
  const touched = (path: string): boolean =>
    !present.get(path)?.link &&
    (wanted.has(path) || before.has(path) || path === marker || (path.includes("/") && !shared.includes(path)));
  await target.files.remove(backupOf(target), "folder");
  await copyInto(target, root, backupOf(target), (path) => !touched(path));
  const added = [...wanted.keys(), marker].filter((path) => !present.has(path) || outgoing.includes(path));
  const links = [...present].flatMap(([path, { link }]): [string, string][] =>
    link && outgoing.some((gone) => isWithin(path, gone)) ? [[path, link]] : [],
  );
  ledger.interrupted = {
    root,
    runPath,
    links,
    addedParts: await saveList(target, addedListOf(target), topmost(added)),
  };
  await saveLedger(target, ledger);
}

async function overwrite(
  target: Target,
  staging: Staging,
  { root, wanted, present, outgoing }: Change,
  release: Release,
  exposure: Exposure,
): Promise<number> {
  for (const path of outgoing) await staging.discard(`${root}/${path}`);
  const { bytes, files } = summarise(wanted);
  await target.files.copy(staging.root, root, { bytes, files: Math.max(files, wanted.size) });
  const look = new Look(root, wanted);
  const links = linksIn(wanted).filter(([path, link]) => present.get(path)?.link !== link);
  await runSteps(target.shell, "the site's files to be checked", [
    staging.linking(root, links),
    ...keepingPrivate(target, root, release.private),
    look,
    exposure,
  ]);
  // The copy skips files without a word. One that it skipped still has its old time, and not the staged one's.
  const staged = look.thorough || wanted.size <= 300 ? undefined : await target.files.walk(staging.root);
  const suspect = (path: string): boolean =>
    look.tree.get(path)?.modified === present.get(path)?.modified &&
    look.tree.get(path)?.modified !== staged?.get(path)?.modified;
  const faults = await shortfalls(target, look, suspect);
  if (faults.length > 0) throw new Spoilt("the copy into the site", faults);
  return newestIn(look);
}

export async function deployInPlace(attempt: Attempt, order: Order, id: string): Promise<Deployed> {
  const { target, ledger, runPath } = attempt;
  const { api, site } = target;
  const kept = ledger.releases.find((release) => release.id === id);
  const { documentRoot, shared: declared } = kept && typeof order.release === "string" ? kept : order;
  const shared = sharedPaths(declared);
  const root =
    inPlaceRoot(target, runPath, documentRoot) ??
    refuse(
      `An in-place deployment never moves the root, and the site's run path is ${runPath}.\nSet it to /${documentRoot} in the panel first.`,
    );

  const staging = new Staging(target, homeOf(site));
  try {
    const { layers, manifest } = await staging.build(ledger, id, order.release, { links: false, executable: false });
    const release: Release = { id, strategy: "inPlace", folder: id, documentRoot, shared, layers, newest: 0 };
    release.private = kept && typeof order.release === "string" ? kept.private : privateFiles(order);
    await writeMarker(target, staging.root, release);
    const last = ledger.releases[0]?.strategy === "inPlace" ? ledger.releases[0] : undefined;
    const before = without(manifestOf((await openLayers(target, last?.layers ?? [])) ?? []), [
      ...shared,
      ...(last?.shared ?? []),
    ]);
    const wanted = without(manifest, shared);
    const known = new Map([...before, ...wanted, ...[...before].filter(([, item]) => isFolder(item))]);
    const { tree: present } = await take(target, new Look(root, known, { others: true, hashes: false }));
    for (const [at, path] of declared.map((spelt) => spelt.replace(/\/$/, "")).entries()) {
      const staged = `${staging.root}/${path}`;
      if (present.has(path) && manifest.has(path)) await staging.discard(staged);
      if (!present.has(path) && !manifest.has(path)) await makeEmpty(target, staged, declared[at] ?? path);
    }

    const change = planChange(root, wanted, before, present, shared);
    const exposure = new Exposure(target, order, { root, release, manifest: async () => manifest });
    await backUp(attempt, change, joinPath(documentRoot, MARKER).slice(1), shared);
    await target.lock?.confirm();
    try {
      await stopSite(api, site);
      release.newest = await overwrite(target, staging, change, release, exposure);
      await startSite(api, site, runPath);
      await proveServed(target, id);
      await checkHealth(target, order.healthCheck);
    } catch (error) {
      target.run.allowCleanUp();
      await target.lock?.stopIfLost();
      const outcome = await undoInPlace(target, ledger).then(
        () => "The backup was restored, and the site is running.",
        (second: unknown) =>
          `Restoring failed too: ${messageOf(second)}\nThe backup is in ${backupOf(target)}, and the next \`pulumi up\` restores it.`,
      );
      throw new HostkitError("refused", `${messageOf(error)}\n${outcome}`);
    }
    await exposure.askLiveSite();
    delete ledger.interrupted;
    return { release, catchingUp: [] };
  } finally {
    await staging.dispose();
  }
}
