// Resolves a tree's symbolic links from its manifest alone, without touching a disk.
import { posix } from "node:path";
import { isWithin, linkItem, type Manifest, parentOf } from "./manifest";
import { MAX_NAME_BYTES, refuseEntry } from "./source";

const MOST_HOPS = 40;

export function linksIn(manifest: Manifest): [path: string, target: string][] {
  const links: [string, string][] = [];
  manifest.forEach(({ link }, path) => link !== undefined && links.push([path, link]));
  return links;
}

export function refuseLeaving(link: string): never {
  return refuseEntry(link, "it is a link that leads out of the source. Copy or exclude it");
}

/** The path that a link leads to, through any others. It need not exist. */
export function destinationOf(manifest: Manifest, link: string): string {
  const [reached, ahead] = [new Array<string>(), link.split("/")];
  for (let hops = 0, name; (name = ahead.shift()) !== undefined;) {
    if (name === "" || name === ".") continue;
    if (name === "..") {
      if (reached.pop() === undefined) refuseLeaving(link);
      continue;
    }
    const target = manifest.get([...reached, name].join("/"))?.link;
    if (target === undefined) reached.push(name);
    else if (/^(\/|[a-z]:)/i.test(target)) refuseLeaving(link);
    else if (++hops > MOST_HOPS) refuseEntry(link, "it is a link in a loop of links. Remove or exclude it");
    else ahead.unshift(...target.split("/"));
  }
  return reached.join("/");
}

/** Puts a copy of its destination in a link's place. Returns the original of each new entry. */
export function replaceByCopy(manifest: Manifest, link: string): Map<string, string> {
  const destination = destinationOf(manifest, link);
  if (destination === "" || isWithin(link, destination))
    refuseEntry(link, "it is a link to a folder that holds it, on the way to documentRoot, shared or files");
  const originals = new Map<string, string>();
  const before = new Map(manifest);
  manifest.delete(link);
  before.forEach((item, path) => {
    if (!isWithin(path, destination)) return;
    const copy = link + path.slice(destination.length);
    const retargeted = (): string => posix.relative(`/${parentOf(copy)}`, `/${destinationOf(before, path)}`) || ".";
    manifest.set(copy, item.link === undefined ? item : linkItem(retargeted()));
    originals.set(copy, path);
  });
  return originals;
}

/**
 * Links from each accented name's composed (NFC) spelling, and under `served` its decomposed (NFD) one, to the name.
 * A page may use either spelling, and Linux tells them apart.
 */
export function otherSpellings(manifest: Manifest, served: string): [path: string, target: string][] {
  return [...manifest.keys()].flatMap((path) => {
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (!/[^ -~]/.test(name)) return [];
    return (served === "" || isWithin(path, served) ? ["NFC", "NFD"] : ["NFC"])
      .map((form) => name.normalize(form))
      .filter((spelling) => Buffer.byteLength(spelling) <= MAX_NAME_BYTES)
      .map((spelling): [string, string] => [path.slice(0, -name.length) + spelling, name])
      .filter(([other]) => !manifest.has(other));
  });
}
