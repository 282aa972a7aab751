// A release is a short stack of archives: a full one, and on top of it what has changed since. Archives stay on the
// server and what they give is checked by hash, so nothing that anyone did to a live release can reach the next one.
import { linksIn } from "../../../../provider/bundle/links";
import {
  FOLDER,
  isFolder,
  type Item,
  linkItem,
  type Manifest,
  topmost,
  without,
} from "../../../../provider/bundle/manifest";
import type { Listing } from "../../files/listing";
import { stateFolderOf } from "../layout";
import type { Layer } from "../ledger/format";
import type { Target } from "../target";
import { readList } from "./lists";
import type { Index } from "./packing";

const MOST_REUSED = 3;
/** Where commands are not allowed, each removal is one call. */
const MOST_REMOVALS = 200;
/** An archive is worth unpacking if this much of it is still wanted. */
const LEAST_USEFUL_SHARE = 0.25;

export interface OpenLayer extends Layer {
  index: Index;
}

export function archivePath({ site }: Target, name = ""): string {
  return `${stateFolderOf(site)}/archives${name && `/${name}`}`;
}

/** The layers with their indexes, or nothing if one is lost. */
export async function openLayers(target: Target, layers: Layer[]): Promise<OpenLayer[] | undefined> {
  const indexes = await Promise.all(
    layers.map(({ name, indexParts }) => readList<Index>(target, archivePath(target, name), indexParts)),
  );
  const opened = layers.flatMap((layer, at) => (indexes[at] ? [{ ...layer, index: indexes[at] }] : []));
  return opened.length === layers.length ? opened : undefined;
}

/** The same, and only if every archive is among those `present`. */
export async function openPresentLayers(
  target: Target,
  layers: Layer[],
  present: Listing,
): Promise<OpenLayer[] | undefined> {
  const whole = layers.length > 0 && layers.every(({ name }) => present.has(`${name}.zip`));
  return whole ? openLayers(target, layers) : undefined;
}

/** The archives that are no longer as they were uploaded. */
export async function alteredArchives(target: Target, layers: Layer[]): Promise<string[]> {
  const sums = await Promise.all(layers.map(({ name }) => target.files.sha1(archivePath(target, `${name}.zip`))));
  return layers.filter(({ sha1 }, at) => sums[at] !== sha1).map(({ name }) => `${name}.zip`);
}

function overlay(layers: OpenLayer[]): Manifest {
  const manifest: Manifest = new Map();
  for (const { index } of layers) {
    for (const [path, size, sha1] of index.items) manifest.set(path, sha1 === "" ? FOLDER : { size, sha1 });
  }
  return manifest;
}

export function manifestOf(layers: OpenLayer[]): Manifest {
  const manifest = overlay(layers);
  for (const path of layers.at(-1)?.index.removed ?? []) manifest.delete(path);
  for (const [path, target] of layers.at(-1)?.index.links ?? []) manifest.set(path, linkItem(target));
  return manifest;
}

function bytesOf(items: Index["items"]): number {
  return items.reduce((sum, [, size]) => sum + size, 0);
}

/** Which archives to build on, and the index of the new one. When in doubt, it builds on none. It holds the files in `forced` too. */
export function planLayer(
  manifest: Manifest,
  base: OpenLayer[],
  forced = new Set<string>(),
): { reused: OpenLayer[]; index: Index } {
  const links = linksIn(manifest);
  const wanted = without(
    manifest,
    links.map(([path]) => path),
  );
  const useful = new Map(
    base.map((layer) => [
      layer,
      bytesOf(layer.index.items.filter(([path, , sha1]) => wanted.get(path)?.sha1 === sha1)),
    ]),
  );
  const worth = (layer: OpenLayer): number => useful.get(layer) ?? 0;
  const best = base
    .filter((layer) => worth(layer) > LEAST_USEFUL_SHARE * bytesOf(layer.index.items))
    .sort((a, b) => worth(b) - worth(a))
    .slice(0, MOST_REUSED);
  const reused = base.filter((layer) => best.includes(layer));

  const beneath = overlay(reused);
  const removed = [...beneath.keys()].filter((path) => !wanted.has(path));
  // Unpacking cannot turn a file into a folder, or the reverse.
  const flips = ([path, item]: [string, Item]): boolean => isFolder(wanted.get(path) ?? item) !== isFolder(item);
  if (reused.length > 0 && (topmost(removed).length > MOST_REMOVALS || [...beneath].some(flips)))
    return planLayer(manifest, []);

  const items = [...wanted]
    .filter(([path, { sha1 }]) => beneath.get(path)?.sha1 !== sha1 || forced.has(path))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, { size, sha1 }]): Index["items"][number] => [path, size, sha1]);
  return { reused, index: { items, removed, links } };
}
