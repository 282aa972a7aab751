// Adds to a bundle the files, folders and links that a release needs beside its source.
import { refuse } from "../errors";
import type { Bundle } from "./bundle";
import { destinationOf, linksIn, otherSpellings, replaceByCopy } from "./links";
import { ancestorsOf, fileItem, FOLDER, isFolder, isWithin, linkItem } from "./manifest";
import { type Chunks, refuseEntry } from "./source";

export interface Additions {
  documentRoot: string;
  /** Generated files, by path. */
  files: Record<string, string>;
  /** Paths that the server provides. */
  shared: readonly string[];
  /** Commands will run on the server, and may create a link's missing target. */
  hasCommands: boolean;
}

/** The bundle with generated files laid over it, the folders that lead to shared paths, and each name's spellings. */
export function withAdditions(bundle: Bundle, { documentRoot, files, shared, hasCommands }: Additions): Bundle {
  const manifest = new Map(bundle.manifest);
  const generated = new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
  const originals = new Map<string, string>();
  const originalOf = (path: string): string => originals.get(path) ?? path;
  const needed = [...generated.keys(), ...shared].flatMap(ancestorsOf);
  const served = documentRoot === "" ? [] : [documentRoot, ...ancestorsOf(documentRoot)];

  // What we put into a folder must land in that folder, and not wherever a link leads.
  for (const folder of [...served, ...needed].sort()) {
    if (manifest.get(folder)?.link === undefined) continue;
    replaceByCopy(manifest, folder).forEach((original, copy) => originals.set(copy, originalOf(original)));
  }
  if (served.length > 0 && manifest.get(documentRoot) !== FOLDER)
    refuse(`has no folder "${documentRoot}" to be the documentRoot`);
  for (const folder of needed) {
    if (!isFolder(manifest.get(folder) ?? FOLDER))
      refuse(`has a file "${folder}" where files or shared needs a folder`);
    manifest.set(folder, FOLDER);
  }
  for (const [path, content] of generated) {
    if (manifest.get(path) === FOLDER) refuse(`has a folder "${path}" where files puts a file`);
    manifest.set(path, fileItem(content));
  }

  const links = linksIn(manifest);
  for (const [path, name] of otherSpellings(manifest, documentRoot)) manifest.set(path, linkItem(name));
  for (const [link] of links) {
    const destination = destinationOf(manifest, link);
    const provided = shared.some((path) => isWithin(destination, path) || link === path);
    if (destination !== "" && !manifest.has(destination) && !provided && !hasCommands)
      refuseEntry(link, `it is a link to nothing: ${destination} is neither deployed nor shared. Remove or exclude it`);
  }
  const read = (path: string): Chunks => {
    const content = generated.get(path);
    return content ? [content] : bundle.read(originalOf(path));
  };
  const modes = new Map(bundle.modes);
  originals.forEach((original, copy) => {
    const mode = modes.get(original);
    if (mode) modes.set(copy, mode);
  });
  for (const path of generated.keys()) modes.delete(path);
  return { ...bundle, manifest, modes, read };
}
