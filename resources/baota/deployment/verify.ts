// Compares the server's files with what they should be. The panel reports success for work that it has spoilt.
import { isFolder, isWithin, type Manifest } from "../../../provider/bundle/manifest";
import { HostkitError } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import type { Listing } from "../files/listing";
import { joinPath } from "../files/paths";
import { manifestOf, openLayers } from "./layers";
import { MARKER } from "./layout";
import type { Release } from "./ledger";
import type { Target } from "./target";

/** Up to this many entries every file is hashed; beyond it, only those with a later time than the deployment's. */
const HASH_ALL_UP_TO = 300;

export function describeFaults(faults: string[]): string {
  return faults.toSorted().slice(0, 5).join(", ") + (faults.length > 5 ? `, and ${faults.length - 5} more` : "");
}

export class Spoilt extends HostkitError {
  constructor(work: string, faults: string[]) {
    super(
      "refused",
      `The panel reported success, but ${work} is incomplete: ${describeFaults(faults)}.\nCheck that the server's disk has room.`,
    );
  }
}

/** The parts of a tree that a manifest has something to say about. */
export function walkAlong({ files }: Target, root: string, ...manifests: Manifest[]): Promise<Listing> {
  return files.walk(root, (path) => manifests.some((manifest) => manifest.has(path)));
}

export function shortfalls(manifest: Manifest, tree: Listing): string[] {
  const faults: string[] = [];
  manifest.forEach((item, path) => {
    const entry = tree.get(path);
    if (!entry) faults.push(`${path} is missing`);
    else if (entry.link !== undefined || entry.folder !== isFolder(item) || (!entry.folder && entry.size !== item.size))
      faults.push(`${path} differs`);
  });
  return faults;
}

export async function hashFaults(
  { files }: Target,
  root: string,
  manifest: Manifest,
  paths: string[],
): Promise<string[]> {
  const faults = await mapLimited(paths, 16, async (path) =>
    (await files.sha1(`${root}/${path}`)) === manifest.get(path)?.sha1 ? [] : [`${path} differs`],
  );
  return faults.flat();
}

export function filesOf(manifest: Manifest): string[] {
  return [...manifest].filter(([, item]) => !isFolder(item)).map(([path]) => path);
}

export function newestIn(tree: Listing, manifest: Manifest): number {
  let newest = 0;
  manifest.forEach((item, path) => {
    if (!isFolder(item)) newest = Math.max(newest, tree.get(path)?.modified ?? 0);
  });
  return newest;
}

export function without(manifest: Manifest, folders: string[]): Manifest {
  return new Map([...manifest].filter(([path]) => !folders.some((folder) => isWithin(path, folder))));
}

/** How a deployed release differs from what was deployed. Shared data is the site's own, and is not judged. */
export async function damageTo(target: Target, release: Release, root: string): Promise<string[]> {
  const { id, layers, shared, documentRoot, strategy, newest } = release;
  const opened = await openLayers(target, layers);
  if (!opened) return [`the list of the files in ${id} is missing`];
  const manifest = without(manifestOf(opened), shared);
  const tree = await walkAlong(target, root, manifest);
  if (tree.size === 0) return [`the release ${id} is missing`];
  if (layers.length === 0) return [];

  const inDocumentRoot = (name: string): string => joinPath(documentRoot, name).slice(1);
  const faults = shortfalls(manifest, tree);
  if (!tree.has(inDocumentRoot(MARKER))) faults.push(`${MARKER} is missing`);
  if (strategy === "releases") {
    const expected = [...shared, ...[MARKER, ".user.ini", ".well-known"].map(inDocumentRoot)];
    const added = [...tree.keys()].filter(
      (path) => !manifest.has(path) && !expected.includes(path) && !target.excluded(path),
    );
    const unlinked = shared.filter((path) => tree.get(path)?.link !== joinPath(target.site.path, "shared", path));
    faults.push(...added.map((path) => `${path} was added`), ...unlinked.map((path) => `${path} is not linked`));
  }
  if (faults.length > 0) return faults;
  const suspect = (path: string): boolean =>
    manifest.size <= HASH_ALL_UP_TO || (tree.get(path)?.modified ?? 0) > newest;
  return hashFaults(target, root, manifest, filesOf(manifest).filter(suspect));
}
