// Compares the server's files with what they should be. The panel reports success for work that it has left incomplete.
import { destinationOf } from "../../../../provider/bundle/links";
import { ancestorsOf, isFolder, isWithin, type Manifest, without } from "../../../../provider/bundle/manifest";
import type { Listing, RemoteEntry } from "../../files/listing";
import { joinPath } from "../../files/paths";
import { RemoteScan } from "../../server/scan";
import { runTasks } from "../../server/tasks";
import { isCarried, MARKER, servesFiles, sharedPath } from "../layout";
import { alteredPaths, type Release } from "../ledger/format";
import type { Target } from "../target";
import { manifestOf, openLayers } from "./layers";

/** Without a job, every file is hashed up to this many entries; beyond it, only those with a later time. */
const HASH_ALL_UP_TO = 300;

export async function runScan(target: Target, scan: RemoteScan): Promise<RemoteScan> {
  if (scan.isSmall) await scan.byCalls(target.files);
  else await runTasks(target.shell, "the files to be checked", [scan]);
  return scan;
}

/** The entries of the manifest that are missing, and those that are something else. */
export async function deviations(
  { files }: Target,
  scan: RemoteScan,
  suspect: (path: string) => boolean,
): Promise<{ missing: string[]; changed: string[] }> {
  const { manifest, tree, thorough } = scan;
  const missing: string[] = [];
  const changed = await scan.changed(files, suspect);
  manifest.forEach((item, path) => {
    const entry = tree.get(path);
    if (!entry && (thorough || !item.link || manifest.has(destinationOf(manifest, path)))) missing.push(path);
    else if (entry && (item.link ? entry.link !== item.link : isFolder(item) && (!entry.folder || entry.link)))
      changed.push(path);
  });
  return { missing, changed };
}

export async function shortfalls(
  target: Target,
  scan: RemoteScan,
  suspect: (path: string) => boolean,
): Promise<string[]> {
  const { missing, changed } = await deviations(target, scan, suspect);
  return [...missing.map((path) => `${path} is missing`), ...changed.map((path) => `${path} differs`)];
}

export function newestIn({ tree, manifest }: RemoteScan): number {
  let newest = 0;
  manifest.forEach((item, path) => {
    if (!isFolder(item) && !item.link) newest = Math.max(newest, tree.get(path)?.modified ?? 0);
  });
  return newest;
}

export function suspectsIn({ manifest, tree }: RemoteScan, { newest }: Release): (path: string) => boolean {
  return (path) => manifest.size <= HASH_ALL_UP_TO || (tree.get(path)?.modified ?? 0) > newest;
}

const inDocumentRoot = ({ documentRoot }: Release, name: string): string => joinPath(documentRoot, name).slice(1);

/** What a release's folder holds that neither its source, nor we, nor the panel put there. */
export function additions(
  { site }: Target,
  release: Release,
  tree: Listing,
  manifest: Manifest,
): [string, RemoteEntry][] {
  const expected = [
    ...release.shared,
    ...[MARKER, ".user.ini", ".well-known"].map((name) => inDocumentRoot(release, name)),
  ];
  const isKeptAsset = (path: string, { folder, link }: RemoteEntry): boolean =>
    (release.keptAssets ?? []).some((assets) =>
      link === undefined
        ? folder && (isWithin(path, assets) || isWithin(assets, path))
        : isCarried(site, link) && isWithin(path, assets),
    );
  return [...tree].filter(
    ([path, entry]) =>
      !manifest.has(path) && !expected.some((known) => isWithin(path, known)) && !isKeptAsset(path, entry),
  );
}

/** All that a release was built from, unless the list is lost. */
export async function manifestOfRelease(target: Target, { layers }: Release): Promise<Manifest | undefined> {
  const opened = await openLayers(target, layers);
  return opened && manifestOf(opened);
}

/** How a deployed release differs from what was deployed. Shared data, and what its commands made, is not judged. */
export async function damageTo(target: Target, release: Release, root: string): Promise<string[]> {
  const { id, layers, shared, strategy } = release;
  const made = alteredPaths(release);
  const whole = await manifestOfRelease(target, release);
  if (!whole) return [`the list of the files in ${id} is missing`];
  const scan = await runScan(target, new RemoteScan(root, without(whole, [...shared, ...made])));
  const { tree, manifest } = scan;
  if (tree.size === 0) return [`the release ${id} is missing`];
  if (layers.length === 0) return [];

  const faults = await shortfalls(target, scan, suspectsIn(scan, release));
  const judged = (path: string): boolean => !made.some((own) => isWithin(path, own));
  if ([inDocumentRoot(release, MARKER)].some((path) => judged(path) && !tree.has(path)))
    faults.push(`${MARKER} is missing`);
  const open = (release.private ?? []).filter((path) => judged(path) && !/0$|^$/.test(tree.get(path)?.mode ?? ""));
  faults.push(...open.map((path) => `${path} can be read by others`));
  if (strategy === "releases") {
    const own = new Set([...made, ...(release.lent?.paths ?? []).flatMap(ancestorsOf)]);
    // What a service writes beside its code, such as caches, is not on the web.
    const isServed = (path: string): boolean =>
      !release.service || (servesFiles(release) && isWithin(path, release.documentRoot));
    const added = additions(target, release, tree, manifest).filter(
      ([path, { folder }]) => isServed(path) && !own.has(path) && !target.excluded(path, folder),
    );
    const unlinked = shared.filter((path) => judged(path) && tree.get(path)?.link !== sharedPath(target.site, path));
    faults.push(...added.map(([path]) => `${path} was added`), ...unlinked.map((path) => `${path} is not linked`));
  }
  return faults;
}
