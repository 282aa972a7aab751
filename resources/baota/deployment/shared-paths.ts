// Folders and files that outlive releases.
import { ancestorsOf, type Manifest } from "../../../provider/bundle/manifest";
import type { RemoteEntry } from "../files/listing";
import { joinPath } from "../files/paths";
import { copyInto } from "./copy";
import { type Ledger, saveLedger } from "./ledger";
import type { Staging } from "./staging";
import type { Target } from "./target";

/** For a path that exists nowhere yet: a name with a dot is a file, unless it was declared with a final slash. */
export function makeEmpty({ files }: Target, path: string, declared: string): Promise<void> {
  return /\.[^/]*$/.test(declared) && !declared.endsWith(".well-known") ? files.makeFile(path) : files.makeFolder(path);
}

async function findLive(
  { files, site }: Target,
  roots: string[],
  path: string,
): Promise<[string, RemoteEntry] | undefined> {
  for (const candidate of roots.map((root) => joinPath(root, path))) {
    const entry = await files.stat(candidate);
    if (entry) return entry.link?.startsWith(`${site.path}/shared/`) ? undefined : [candidate, entry];
  }
  return undefined;
}

/**
 * Links each shared path into the staged release. One that does not exist yet starts as a copy of what the live site
 * has under `liveRoots`, else as what the source has, else empty.
 */
export async function linkShared(
  target: Target,
  ledger: Ledger,
  staging: Staging,
  manifest: Manifest,
  declared: string[],
  liveRoots: string[],
): Promise<void> {
  const { files, site } = target;
  for (const spelt of declared) {
    const path = spelt.replace(/\/$/, "");
    const [shared, staged] = [joinPath(site.path, "shared", path), `${staging.root}/${path}`];
    const exists = (await files.stat(shared)) !== undefined;
    const live = exists && !ledger.provisional.includes(path) ? undefined : await findLive(target, liveRoots, path);
    for (const folder of exists ? [] : ancestorsOf(`shared/${path}`).reverse())
      await files.makeFolder(joinPath(site.path, folder));

    if (live) {
      const [source, { folder, size }] = live;
      ledger.provisional = [...new Set([...ledger.provisional, path])];
      await saveLedger(target, ledger);
      target.run.progress(`copying ${source} to ${shared}`);
      await (folder ? copyInto(target, source, shared) : files.copy(source, shared, { bytes: size, files: 1 }));
    } else if (!exists) await (manifest.has(path) ? files.rename(staged, shared) : makeEmpty(target, shared, spelt));

    if (manifest.has(path)) await staging.discard(staged);
    await files.link(staged, shared);
  }
}
