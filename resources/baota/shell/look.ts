import { filesOf, isFolder, type Manifest } from "../../../provider/bundle/manifest";
import { mapLimited } from "../../../provider/http/locks";
import type { Listing } from "../files/listing";
import type { RemoteFiles } from "../files/remote-files";
import { printingList, quote } from "./quote";
import type { Step } from "./steps";

const FIELDS = ["%p", "%Y", "%s", "%T@", "%m", "%u", "%l"];
/** Entries are read one at a time, since a list of all their fields would double the memory of a large site. */
const ENTRY = new RegExp("([^\\0]*)\\0".repeat(FIELDS.length), "gy");

export interface Reach {
  /** Also what else is in the manifest's folders. */
  others: boolean;
  hashes: boolean;
}

/** `find` on each of many paths. One that is missing is a finding, and no failure. */
function finding(paths: string[], test: string): string {
  const find = quote(`find "$@" ${test}`);
  return `${printingList(paths.map((path) => `./${path}`))} | xargs -0 -r sh -c ${find} - 2>/dev/null || :`;
}

/** A step that sees what the server has where a manifest has something. */
export class Look implements Step {
  tree: Listing = new Map();
  /** The files whose hash is the manifest's. Only a job gets all hashes at once. */
  private intact: Set<string> | undefined;

  constructor(
    private readonly root: string,
    readonly manifest: Manifest,
    private readonly reach: Reach = { others: true, hashes: true },
  ) {}

  /** A job saw it: with every hash, and with the links that lead nowhere, which a listing leaves out. */
  get thorough(): boolean {
    return this.intact !== undefined;
  }

  get expectedMs(): number {
    return [...this.manifest.values()].reduce((sum, { size }) => sum + 0.06 + size / 400_000, 0);
  }

  get script(): string {
    const { root, manifest, reach } = this;
    const print = `-printf '${FIELDS.join("\\0")}\\0'`;
    const folders = ["", ...[...manifest].filter(([, item]) => isFolder(item)).map(([path]) => path)];
    return [
      `cd ${quote(root)} 2>/dev/null || exit 0`,
      reach.others
        ? finding(folders, `-mindepth 1 -maxdepth 1 ${print}`)
        : finding([...manifest.keys()], `-maxdepth 0 ${print}`),
      // Only plain files, since reading a pipe that has taken the place of one would never end.
      finding(reach.hashes ? filesOf(manifest) : [], "-maxdepth 0 -type f -exec sha1sum {} +"),
    ].join("\n");
  }

  read(output: string): void {
    const end = output.lastIndexOf("\0") + 1;
    const [entries, sums] = [output.slice(0, end), output.slice(end)];
    this.intact = new Set();
    for (const [, sha1, path = ""] of sums.matchAll(/^([0-9a-f]{40}) [ *]\.\/([^\n]*)/gm))
      if (this.manifest.get(path)?.sha1 === sha1) this.intact.add(path);
    for (const [, path = "", kind, size, modified, mode = "", owner = "", link] of entries.matchAll(ENTRY)) {
      this.tree.set(path.slice("./".length), {
        folder: kind === "d",
        size: Number(size),
        modified: Math.floor(Number(modified)),
        mode,
        owner,
        link: link || undefined,
      });
    }
  }

  async byCalls(files: RemoteFiles): Promise<void> {
    this.tree = await files.walk(this.root, (path) => this.manifest.has(path));
  }

  /** The files that are there with another content. Without a job each hash is a call, so only suspects are read. */
  async changed(files: RemoteFiles, suspect: (path: string) => boolean): Promise<string[]> {
    const { root, manifest, tree, intact } = this;
    const differs = async (path: string): Promise<boolean> => {
      const [entry, item] = [tree.get(path), manifest.get(path)];
      if (!entry) return false;
      if (entry.folder || entry.link !== undefined || entry.size !== item?.size) return true;
      if (intact) return !intact.has(path);
      return suspect(path) && (await files.sha1(`${root}/${path}`)) !== item.sha1;
    };
    const paths = filesOf(manifest);
    const verdicts = await mapLimited(paths, 16, differs);
    return paths.filter((_, at) => verdicts[at]);
  }
}
