// Finds what a checkout has left out or put a stand-in for, which would otherwise take the place of the real files.
import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { dirname, join, posix, relative, resolve, sep } from "node:path";
import { refuse } from "../errors";
import type { Filter } from "./exclude";
import { contentIfAny, isContentOf, type Tracked, trackedIn } from "./git-index";
import { ancestorsOf, isFolder, type Manifest, parentOf } from "./manifest";
import { isSystemFile, type Source } from "./source";

const GAPS = {
  submodule: ["a submodule that was not fetched", "git submodule update --init --recursive"],
  lfs: ["a Git LFS pointer in place of the file", "git lfs install && git lfs pull"],
  annex: ["a git-annex stub in place of the file", "git annex get . && git annex unlock ."],
  sparse: ["left out by a sparse checkout", "git sparse-checkout disable"],
  link: ["a link that was checked out as a text file", "git config core.symlinks true && git checkout -- PATH"],
} as const;
type Gap = keyof typeof GAPS;

/** Lists the source again, under another filter. */
type Reopen = (excluded: Filter) => Promise<Source>;

const MOST_NAMED = 3;
const LONGEST_STUB = 1024;
const LONGEST_LINK = 4096;
const LFS_POINTER =
  /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid sha256:\w{64}\r?\nsize \d+\s*$/;
const ANNEX_STUB = /^(\/|(\.\.\/)*\.git\/(\S+\/)?)annex\/objects\/\S*--.*\s*$/;
const GITMODULES = ".gitmodules";
/** A name that only a pattern for everything in a folder matches. */
const ANY_NAME = "\u0001";

function describe(gap: Gap, paths: string[]): string {
  const [what, command] = GAPS[gap];
  const named = paths.slice(0, MOST_NAMED).map((path) => JSON.stringify(path));
  const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : "";
  return `${named.join(", ")}${more}: ${what}. Run \`${command}\`${gap === "link" ? " for each" : ""}`;
}

function explain(lines: string[], zipped = false): string {
  const zip = zipped ? "Do that in a clone, and make the zip from its files. " : "";
  return `is an incomplete checkout:\n${lines.map((line) => `  ${line}.\n`).join("")}${zip}Exclude what is not needed`;
}

/** For a link that reading would refuse anyway, this names the real cause. */
export function refuseAnnexLink(root: string, path: string, followed: boolean): void {
  const file = join(root, path);
  const target = readlinkSync(file).replaceAll(sep, "/");
  const unusable = followed ? !existsSync(file) : posix.join(parentOf(path), target).startsWith("../");
  if (unusable && ANNEX_STUB.test(target)) refuse(explain([describe("annex", [path])]));
}

function submodulesIn(gitmodules: Buffer): string[] {
  const lines = String(gitmodules).matchAll(/^\s*path\s*=\s*(?:"((?:\\.|[^"])*)"|([^#;\r\n]*))/gim);
  return [...lines].map(([, quoted, bare = ""]) => posix.join((quoted ?? bare.trim()).replace(/\\(.)/g, "$1"), "."));
}

function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

const isEmptyFolder = (folder: string): boolean => readdirSync(folder).every(isSystemFile);

/** Collects the gaps of one source while it is read. */
export class Checkout {
  private readonly gaps = new Map<string, Gap>();

  constructor(
    private readonly location: string,
    private readonly excluded: Filter,
  ) {}

  /** Takes each chunk as it is hashed, so that no file is read twice. A stub fits in one. */
  inspect(path: string, size: number | undefined, chunk: Buffer): void {
    if (chunk.length !== size || size > LONGEST_STUB) return;
    const text = chunk.toString("latin1");
    if (LFS_POINTER.test(text)) this.gaps.set(path, "lfs");
    else if (ANNEX_STUB.test(text)) this.gaps.set(path, "annex");
  }

  /** What is missing and how to get it, worded to follow the word "source". Nothing if the checkout is whole. */
  async verdict(manifest: Manifest, reopen: Reopen): Promise<string | undefined> {
    const [folders, filled] = [[""], new Set<string>()];
    for (const [path, item] of manifest) {
      filled.add(parentOf(path));
      if (isFolder(item)) folders.push(path);
      if (item.link !== undefined && ANNEX_STUB.test(item.link)) this.gaps.set(path, "annex");
    }
    const empty = folders.filter((folder) => !filled.has(folder));
    const zipped = !statSync(this.location).isDirectory();
    if (zipped) await this.findSubmodulesInZip(empty, reopen);
    else {
      this.findSubmodules(empty);
      this.compareWithIndexes(folders);
    }

    const found = [...this.gaps.keys()].sort();
    const lines = (Object.keys(GAPS) as Gap[]).flatMap((gap) => {
      const paths = found.filter((path) => this.gaps.get(path) === gap).map((path) => path || ".");
      return paths.length > 0 ? describe(gap, paths) : [];
    });
    return lines.length > 0 ? explain(lines, zipped) : undefined;
  }

  private note(path: string, gap: Gap, folder: boolean): void {
    const leftOut = this.excluded(path || ".", folder) || (folder && this.excluded(posix.join(path, ANY_NAME), false));
    if (!leftOut && !isSystemFile(path) && !this.gaps.has(path)) this.gaps.set(path, gap);
  }

  /** This needs no `.git`, which a Docker build and a downloaded archive lack. */
  private findSubmodules(empty: string[]): void {
    const declared = new Map<string, string[]>();
    const declaredIn = (top: string): string[] => {
      const paths =
        declared.get(top) ?? submodulesIn(contentIfAny(join(top, GITMODULES))).map((path) => resolve(top, path));
      declared.set(top, paths);
      return paths;
    };
    for (const path of empty) {
      const folder = realpathSync(join(this.location, path));
      const isSubmodule = foldersAbove(folder).some((top) => declaredIn(top).includes(folder));
      if (isSubmodule && isEmptyFolder(folder)) this.note(path, "submodule", true);
    }
  }

  /** The zip is listed again, because `exclude` may have hidden a .gitmodules, or all that a folder holds. */
  private async findSubmodulesInZip(empty: string[], reopen: Reopen): Promise<void> {
    if (empty.length === 0) return;
    const wanted = new Set(
      empty.flatMap((path) => ["", ...ancestorsOf(path)].map((top) => posix.join(top, GITMODULES))),
    );
    const filled = new Set<string>();
    const isUnwanted: Filter = (path) => {
      filled.add(parentOf(path));
      return !wanted.has(path);
    };
    const { sizes, read } = await reopen(isUnwanted);
    for (const file of sizes.keys()) {
      const chunks: Buffer[] = [];
      for await (const chunk of read(file)) chunks.push(chunk);
      for (const path of submodulesIn(Buffer.concat(chunks)).map((name) => posix.join(parentOf(file), name)))
        if (empty.includes(path) && !filled.has(path)) this.note(path, "submodule", true);
    }
  }

  /** Asks the repository that holds the source, and each one inside it. */
  private compareWithIndexes(folders: string[]): void {
    const root = realpathSync(this.location);
    const isTop = (folder: string): boolean => existsSync(`${folder}${sep}.git`);
    const holder = isTop(root) ? [] : foldersAbove(root).filter(isTop).slice(0, 1);
    for (const top of [...holder, ...folders.map((path) => join(root, path)).filter(isTop)]) {
      const prefix = top.length < root.length ? `${relative(top, root).replaceAll(sep, "/")}/` : "";
      for (const tracked of trackedIn(top).filter(({ path }) => path !== "" && path.startsWith(prefix))) {
        const file = join(top, tracked.path);
        const gap = gapAt(file, tracked);
        const isFolder = tracked.kind === "folder" || tracked.kind === "submodule";
        if (gap) this.note(relative(root, file).replaceAll(sep, "/"), gap, isFolder);
      }
    }
  }
}

function gapAt(file: string, tracked: Tracked): Gap | undefined {
  const stats = statSync(dirname(file), { throwIfNoEntry: false })?.isDirectory()
    ? lstatSync(file, { throwIfNoEntry: false })
    : undefined;
  // A build may have made a folder that git has left out, and what git tracks in it is still missing.
  if (tracked.skipped && (!stats || tracked.kind === "folder")) return "sparse";
  if (tracked.kind === "submodule")
    return !stats || (stats.isDirectory() && isEmptyFolder(file)) ? "submodule" : undefined;
  // A real file that a build has put in a link's place has other content than the link's target.
  const mayBeLinkText = tracked.kind === "link" && stats?.isFile() && stats.size < LONGEST_LINK;
  return mayBeLinkText && isContentOf(tracked, contentIfAny(file)) ? "link" : undefined;
}
