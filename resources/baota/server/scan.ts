import { filesOf, isFile, isFolder, type Manifest } from "../../../provider/bundle/manifest";
import { mapLimited } from "../../../provider/http/locks";
import type { Listing } from "../files/listing";
import type { RemoteFiles } from "../files/remote-files";
import { script } from "./script";
import type { ServerTask } from "./tasks";

/** The seven fields that scan.sh prints. Entries are read one at a time, since a list of all fields would double the memory of a large site. */
const ENTRY = new RegExp("([^\\0]*)\\0".repeat(7), "gy");

/** A scan of so few entries takes no more calls than a job does, and those calls only read. */
const FEW_ENTRIES = 8;

export function readEntries(output: string): Listing {
  const tree: Listing = new Map();
  for (const [, path = "", kind, size, modified, mode = "", owner = "", link] of output.matchAll(ENTRY)) {
    tree.set(path.slice("./".length), {
      folder: kind === "d",
      size: Number(size),
      modified: Math.floor(Number(modified)),
      mode,
      owner,
      link: link || undefined,
    });
  }
  return tree;
}

export interface Reach {
  /** Whether to list the other entries of the manifest's folders. */
  others: boolean;
  hashes: boolean;
}

/** A task that finds out what the server has at a manifest's paths. */
export class RemoteScan implements ServerTask {
  tree: Listing = new Map();
  /** The files whose hash is the manifest's. Only a job gets all hashes at once. */
  private intact: Set<string> | undefined;

  constructor(
    private readonly root: string,
    readonly manifest: Manifest,
    private readonly reach: Reach = { others: true, hashes: true },
  ) {}

  /** Whether a job did the scan. It then has every hash, and also the broken links that a listing leaves out. */
  get thorough(): boolean {
    return this.intact !== undefined;
  }

  get isSmall(): boolean {
    return this.manifest.size <= FEW_ENTRIES;
  }

  get expectedMs(): number {
    return [...this.manifest.values()].reduce((sum, { size }) => sum + 0.03 + size / 600_000, 0);
  }

  get script(): string {
    const { root, manifest, reach } = this;
    const folders = ["", ...[...manifest].filter(([, item]) => isFolder(item)).map(([path]) => path)];
    // With this prefix, `find` takes no name for an option.
    const prefixed = (paths: string[]): string[] => paths.map((path) => `./${path}`);
    return script("scan", {
      ROOT: root,
      DEPTH: reach.others ? 1 : 0,
      print_listed: prefixed(reach.others ? folders : [...manifest.keys()]),
      print_hashed: prefixed(reach.hashes ? filesOf(manifest) : []),
    });
  }

  read(output: string): void {
    const end = output.lastIndexOf("\0") + 1;
    const [entries, sums] = [output.slice(0, end), output.slice(end)];
    this.intact = new Set();
    for (const [, sha1, path = ""] of sums.matchAll(/^([0-9a-f]{40}) [ *]\.\/([^\n]*)/gm))
      if (this.manifest.get(path)?.sha1 === sha1) this.intact.add(path);
    this.tree = readEntries(entries);
  }

  async byCalls(files: RemoteFiles): Promise<void> {
    this.tree = await files.walk(this.root, (path) => this.manifest.has(path));
  }

  /** The files that are there with another content. Without a job each hash is a call, so only suspects are read. */
  async changed(files: RemoteFiles, suspect: (path: string) => boolean): Promise<string[]> {
    const { root, manifest, tree, intact } = this;
    const [changed, unsure] = [new Array<string>(), new Array<string>()];
    manifest.forEach((item, path) => {
      const entry = isFile(item) && tree.get(path);
      if (!entry) return;
      const isOther = entry.folder || entry.link !== undefined || entry.size !== item.size;
      if (isOther || intact?.has(path) === false) changed.push(path);
      else if (!intact && suspect(path)) unsure.push(path);
    });
    const sums = await mapLimited(unsure, 16, (path) => files.sha1(`${root}/${path}`));
    return [...changed, ...unsure.filter((path, at) => sums[at] !== manifest.get(path)?.sha1)];
  }
}
