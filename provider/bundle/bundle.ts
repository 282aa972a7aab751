import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { HostkitError, messageOf, refuse } from "../errors";
import { folderSource } from "./folder-source";
import { ancestorsOf, type Content, fileItem, FOLDER, isFolder, type Manifest, summarise } from "./manifest";
import { breather, type Chunks, excluding, type Source } from "./source";

/** A tree to deploy: what is in it, and how to stream each file. */
export interface Bundle {
  manifest: Manifest;
  /** The source alone, without what was added to it. */
  content: Content;
  read(path: string): Chunks;
}

export interface BundleOptions {
  exclude: readonly string[];
  /** The folder of the source that is served, or `""`. */
  documentRoot: string;
  /** Exact paths to leave out, beside the patterns. */
  leaveOut?: readonly string[];
}

async function openSource(path: string, { exclude, documentRoot, leaveOut = [] }: BundleOptions): Promise<Source> {
  const stats = statSync(path, { throwIfNoEntry: false }) ?? refuse(`does not exist at ${path}. Build the site first`);
  const matches = await excluding(exclude);
  const excluded = (entry: string): boolean => leaveOut.includes(entry) || matches(entry);
  if (stats.isDirectory()) return folderSource(path, excluded);
  return (await import("./zip-source")).zipSource(path, excluded, documentRoot);
}

/** Reads and hashes a folder or a zip. A refusal's message continues the word "source". */
export async function readBundle(location: string, options: BundleOptions): Promise<Bundle> {
  try {
    const { sizes, read } = await openSource(resolve(location), options);
    const manifest: Manifest = new Map();
    const breathe = breather();
    for (const [path, size] of sizes) {
      const hash = size === undefined ? undefined : createHash("sha1");
      for await (const chunk of hash ? read(path) : []) {
        hash?.update(chunk);
        await breathe();
      }
      manifest.set(path, hash ? { size: size ?? 0, sha1: hash.digest("hex") } : FOLDER);
    }
    const content = summarise(manifest);
    if (content.files === 0) refuse("has no files to deploy. Build the site first, and check exclude");
    const { documentRoot } = options;
    if (documentRoot !== "" && manifest.get(documentRoot) !== FOLDER)
      refuse(`has no folder "${documentRoot}" to be the documentRoot`);
    return { manifest, content, read };
  } catch (error) {
    throw error instanceof HostkitError ? error : refuse(`cannot be read: ${messageOf(error)}`);
  }
}

/** The bundle with generated files laid over it, and with the folders that lead to `paths`. */
export function withAdditions(bundle: Bundle, files: Record<string, string>, paths: readonly string[]): Bundle {
  if (Object.keys(files).length + paths.length === 0) return bundle;
  const manifest = new Map(bundle.manifest);
  const generated = new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
  for (const folder of [...generated.keys(), ...paths].flatMap(ancestorsOf)) {
    if (!isFolder(manifest.get(folder) ?? FOLDER))
      refuse(`has a file "${folder}" where files or shared needs a folder`);
    manifest.set(folder, FOLDER);
  }
  for (const [path, content] of generated) {
    if (manifest.get(path) === FOLDER) refuse(`has a folder "${path}" where files puts a file`);
    manifest.set(path, fileItem(content));
  }
  const read = (path: string): Chunks => {
    const content = generated.get(path);
    return content ? [content] : bundle.read(path);
  };
  return { manifest, content: bundle.content, read };
}
