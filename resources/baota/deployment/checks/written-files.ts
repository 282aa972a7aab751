// Finds what the application has added to a release, or replaced in it, since our own commands ended.
import {
  ancestorsOf,
  filesOf,
  isFile,
  isWithin,
  type Manifest,
  parentOf,
  topmost,
  without,
} from "../../../../provider/bundle/manifest";
import type { Listing } from "../../files/listing";
import { readEntries, RemoteScan } from "../../server/scan";
import { script } from "../../server/script";
import { runTasks, type ServerTask } from "../../server/tasks";
import { shortList } from "../errors";
import { releasePath, sharedPath } from "../layout";
import type { Release } from "../ledger/format";
import type { ReleaseLog } from "../ledger/release-log";
import { additions, manifestOfRelease, runScan, suspectsIn } from "../release/verify";
import type { Target } from "../target";

/** These come back by themselves. */
const CACHES = /(^|\/)(__pycache__|\.next\/cache|node_modules\/\.cache)(\/|$)/;
/** These only make git keep a folder. */
export const KEEPS_A_FOLDER = /(^|\/)\.(gitignore|gitkeep|keep)$/;

const MOST_NAMED = 20;

/** The copy of what a site had before has no list of files to compare with. */
export const hasOwnFolder = ({ strategy, layers }: Release): boolean => strategy === "releases" && layers.length > 0;

/** Sharing a folder would stop the source's files in it from being deployed, so only one without any is advised. */
function pathsToShare(files: string[], { documentRoot, made = [] }: Release, manifest: Manifest): string[] {
  const deployed = filesOf(manifest).filter((path) => !KEEPS_A_FOLDER.test(path));
  const taken = new Set([...deployed, `${documentRoot}/`, ...made].flatMap((path) => ancestorsOf(path)));
  const widest = (path: string): string => {
    if (made.some((own) => isWithin(path, own))) return taken.has(parentOf(path)) ? path : parentOf(path) || path;
    return ancestorsOf(path).findLast((folder) => !taken.has(folder)) ?? path;
  };
  return topmost(files.map(widest)).sort();
}

export class WrittenFiles implements ServerTask {
  readonly script: string;
  private readonly root: string;
  private tree: Listing = new Map();
  private isByCalls = false;

  constructor(
    private readonly target: Target,
    readonly release: Release,
  ) {
    this.root = releasePath(target.site, release.folder);
    this.script = script("list-written", { ROOT: this.root, SINCE: release.builtAt ?? 0 });
  }

  read(output: string): void {
    this.tree = readEntries(output);
  }

  async byCalls(): Promise<void> {
    this.tree = await this.target.files.walk(this.root);
    this.isByCalls = true;
  }

  /** Names what lies outside the `known` paths, and notes it in the ledger, so that this run does not prune it. */
  async warn(log: ReleaseLog, known: string[], advice?: string): Promise<void> {
    const { files, toShare } = await this.find(known);
    if (files.length === 0) return;
    log.noteWritten(this.release, toShare);
    // A final slash marks a folder whose name has a dot.
    const declared = toShare.map((path) => `"${path}${!files.includes(path) && /\.[^/]*$/.test(path) ? "/" : ""}"`);
    const sharing = `To keep them, add ${shortList(declared, MOST_NAMED)} to shared, and run \`pulumi up\` before that is pruned`;
    this.target.run.warn(
      `these files were written on the server, and no other release has them: ${shortList(files, MOST_NAMED)}. ` +
        `They stay in ${this.root}. ${advice ?? sharing}`,
    );
  }

  private async find(known: string[]): Promise<{ files: string[]; toShare: string[] }> {
    const { target, release } = this;
    const { made = [], builtAt = Infinity } = release;
    // Handing a tree to its owner changes each ctime too, so among what commands made, the file's own time decides.
    const isAsMade = (path: string, modified: number): boolean =>
      modified <= builtAt && made.some((own) => isWithin(path, own));
    // A link into shared data is what a database leaves behind when it moves there.
    const touched: Listing = new Map(
      additions(
        target,
        { ...release, shared: [...release.shared, ...known, ...(release.lent?.paths ?? [])] },
        this.tree,
        new Map(),
      ).filter(
        ([path, { folder, link, modified }]) =>
          (link ? !link.startsWith(`${sharedPath(target.site)}/`) : !folder) &&
          !CACHES.test(path) &&
          !isAsMade(path, modified),
      ),
    );
    if (touched.size === 0) return { files: [], toShare: [] };
    const manifest = (await manifestOfRelease(target, release)) ?? new Map();
    const source = without(manifest, made);
    const replaced = new Set(await this.replaced(source, touched));
    const isWritten = (path: string): boolean => {
      const item = source.get(path);
      return item && isFile(item) ? replaced.has(path) : !item || item.link !== touched.get(path)?.link;
    };
    const files = [...touched.keys()].filter(isWritten);
    return { files, toShare: pathsToShare(files, release, manifest) };
  }

  private async replaced(source: Manifest, touched: Listing): Promise<string[]> {
    const { target, root, release, isByCalls } = this;
    const suspects = new Map([...source].filter(([path, item]) => isFile(item) && touched.has(path)));
    const scan = new RemoteScan(root, suspects, { others: false, hashes: true });
    if (isByCalls || scan.isSmall) scan.tree = touched;
    else await runScan(target, scan);
    return scan.changed(target.files, suspectsIn(scan, release));
  }
}

/** For a release that visitors have met, and that is about to go without ever being kept beside the live one. */
export async function nameLastWrites(target: Target, log: ReleaseLog, release: Release): Promise<void> {
  const search = new WrittenFiles(target, release);
  await runTasks(target.shell, "the release to be searched for written files", [search]);
  await search.warn(log, [], "Save them before the next release prunes that folder");
}
