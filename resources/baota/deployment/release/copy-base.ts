// Copying what has not changed from the live release is much quicker than unpacking it again. The copy is verified
// as any release is, so an edit to the live one cannot reach the next: the archives then take over.
import { ancestorsOf, isFile, isFolder, type Manifest, parentOf } from "../../../../provider/bundle/manifest";
import { script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import { alteredPaths, type Release } from "../ledger/format";

/** Uploading more than this again would cost more than copying saves. */
const MOST_RESENT_BYTES = 1_000_000;

export interface CopyBase {
  root: string;
  builtAt: number;
  /** The files that the new release has and `root` cannot give. The new archive must hold them. */
  lacking: Set<string>;
}

/** `before` is the manifest of the release in `root`. Only one that jobs have built has a `builtAt`. */
export function copyBaseOf(base: Release, root: string, before: Manifest, wanted: Manifest): CopyBase | undefined {
  if (base.builtAt === undefined) return undefined;
  const altered = new Set([...base.shared, ...alteredPaths(base)]);
  const lacking = new Set<string>();
  let resentBytes = 0;
  wanted.forEach((item, path) => {
    if (!isFile(item)) return;
    const isUnchanged = before.get(path)?.sha1 === item.sha1;
    const isAltered = altered.size > 0 && [path, ...ancestorsOf(path)].some((part) => altered.has(part));
    if (!isUnchanged || isAltered) lacking.add(path);
    if (isUnchanged && isAltered) resentBytes += item.size;
  });
  return resentBytes <= MOST_RESENT_BYTES ? { root, builtAt: base.builtAt, lacking } : undefined;
}

/** Copies all of the manifest that is not `unpacked` already, in place of unpacking the `archives`. */
export function copyingUnchanged(
  { root, builtAt }: CopyBase,
  archives: string[],
  to: string,
  manifest: Manifest,
  unpacked: Set<string>,
): ServerTask {
  const [folders, files] = [new Set<string>(), new Array<string>()];
  manifest.forEach((item, path) => {
    if (isFolder(item)) folders.add(path);
    else if (isFile(item) && !unpacked.has(path)) files.push(path);
  });
  // mkdir makes the parents too.
  for (const folder of [...folders]) folders.delete(parentOf(folder));
  return {
    script: script("copy-unchanged", {
      FROM: root,
      TO: to,
      BUILT_AT: builtAt,
      ARCHIVES: archives,
      print_folders: [...folders],
      print_files: files,
    }),
    expectedMs: files.length * 0.03,
    // The verification finds the files missing, and the archives take over.
    byCalls: async () => undefined,
  };
}
