import { mapLimited } from "../../../provider/http/locks";
import { archivePath } from "./layers";
import { homeOf, isOurFolder, releasePath } from "./layout";
import type { Release } from "./ledger";
import type { Target } from "./target";

/** Deletes the release folders, archives and scratch folders of ours that none of `kept` needs. */
export async function prune(target: Target, kept: Pick<Release, "folder" | "layers">[]): Promise<void> {
  const { files, site } = target;
  const [folders = [], archives = [], scratch = []] = await mapLimited(
    [releasePath(site), archivePath(target), homeOf(site)],
    3,
    async (path) => [...((await files.list(path)) ?? [])],
  );
  const needed = kept.flatMap(({ layers }) => layers.map(({ name }) => name));

  for (const [name, { link }] of folders) {
    if (isOurFolder(name) && !link && !kept.some(({ folder }) => folder === name))
      await files.remove(releasePath(site, name), "folder");
  }
  for (const [name, { size }] of archives) {
    if (needed.includes(name.replace(/\..*/, ""))) continue;
    // The panel's recycle bin would keep it whole, but an upload overwrites for good.
    if (size > 1e6) await files.writeText(archivePath(target, name), "");
    await files.remove(archivePath(target, name), "file");
  }
  for (const [name] of scratch) {
    if (/^(staging-[0-9a-f]+|backup)$/.test(name)) await files.remove(`${homeOf(site)}/${name}`, "folder");
  }
}
