import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { HostkitError, messageOf, refuse } from "../errors";
import { Checkout } from "./checkout";
import { excluding, type Filter } from "./exclude";
import { folderSource } from "./folder-source";
import { destinationOf } from "./links";
import { type Content, FOLDER, linkItem, type Manifest, summarise } from "./manifest";
import { beginsAsProgram, type Modes, modesDigest } from "./modes";
import { breather, type Chunks, type EntryFault, type Source } from "./source";

/** A tree to deploy: what is in it, and how to stream each file. */
export interface Bundle {
  /** Where its folder or zip is on this machine. */
  location: string;
  manifest: Manifest;
  /** The source alone, without what was added to it. */
  content: Content;
  modes: Modes;
  /** The scripts and programs of a source that has lost its modes, as on Windows or in a CI artifact. */
  unmarkedPrograms: string[];
  /** What the checkout lacks, if anything, worded to follow the word "source". */
  incomplete?: string | undefined;
  read(path: string): Chunks;
}

export interface BundleOptions {
  exclude: readonly string[];
  /** The folder of the source that is served, or `""`. */
  documentRoot: string;
  /** Exact paths to leave out, beside the patterns. */
  leaveOut?: readonly string[];
}

interface Reading {
  excluded: Filter;
  followLinks: boolean;
  /** Replaces Baota's rules for file names, for a folder that goes to another vendor. */
  fault?: EntryFault;
}

async function openSource(
  path: string,
  { documentRoot, leaveOut = [] }: BundleOptions,
  reading: Reading,
): Promise<Source> {
  const stats = statSync(path, { throwIfNoEntry: false }) ?? refuse(`does not exist at ${path}. Build the site first`);
  const excluded: Filter = (entry, folder) => leaveOut.includes(entry) || reading.excluded(entry, folder);
  if (stats.isDirectory()) return folderSource(path, excluded, reading.followLinks, reading.fault);
  return (await import("./zip-source")).zipSource(path, excluded, documentRoot);
}

export async function readBundleWith(location: string, options: BundleOptions, reading: Reading): Promise<Bundle> {
  try {
    const { sizes, links, modes, read } = await openSource(resolve(location), options, reading);
    const manifest: Manifest = new Map([...links].map(([path, target]) => [path, linkItem(target)]));
    for (const link of links.keys()) destinationOf(manifest, link);
    const checkout = new Checkout(resolve(location), reading.excluded);
    const breathe = breather();
    const programs: string[] = [];
    for (const [path, size] of sizes) {
      if (links.has(path)) continue;
      const hash = size === undefined ? undefined : createHash("sha1");
      let isFirst = true;
      for await (const chunk of hash ? read(path) : []) {
        if (isFirst && beginsAsProgram(chunk)) programs.push(path);
        isFirst = false;
        hash?.update(chunk);
        checkout.inspect(path, size, chunk);
        await breathe();
      }
      manifest.set(path, hash ? { size: size ?? 0, sha1: hash.digest("hex") } : FOLDER);
    }
    const content = summarise(manifest);
    const incomplete = await checkout.verdict(manifest, (excluded) =>
      openSource(resolve(location), options, { ...reading, excluded }),
    );
    if (content.files === 0) refuse(incomplete ?? "has no files to deploy. Build it first, and check exclude");
    const marksPrograms = [...(modes ?? [])].some(([path, mode]) => mode !== "600" && manifest.get(path) !== FOLDER);
    return {
      location: resolve(location),
      manifest,
      content: { ...content, ...(modes && { modes: modesDigest(modes) }) },
      modes: modes ?? new Map(),
      unmarkedPrograms: marksPrograms ? [] : programs,
      incomplete,
      read,
    };
  } catch (error) {
    throw error instanceof HostkitError ? error : refuse(`cannot be read: ${messageOf(error)}`);
  }
}

/** Reads and hashes a folder or a zip. An error's message is written to follow the word "source". */
export function readBundle(location: string, options: BundleOptions): Promise<Bundle> {
  return readBundleWith(location, options, { excluded: excluding(options.exclude), followLinks: false });
}
