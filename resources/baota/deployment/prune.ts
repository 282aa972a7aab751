import { mapLimited } from "../../../provider/http/locks";
import { listSites, readRunPath } from "../sites/sites";
import { archivePath } from "./layers";
import { folderOf, homeOf, isOurFolder, releasePath } from "./layout";
import { readLedger, type Release } from "./ledger";
import type { Target } from "./target";

/** What other sites on the same folder serve or keep, as a site and its replacement do for a while. */
async function foldersOfNeighbours(target: Target): Promise<(string | undefined)[]> {
  const { api, site } = target;
  const neighbours = (await listSites(api)).filter(({ id, path }) => id !== site.id && path === site.path);
  const folders = await mapLimited(neighbours, 2, async (other) => [
    folderOf(await readRunPath(api, other.id)),
    ...((await readLedger({ ...target, site: { ...other, aka: [] } }))?.releases.map(({ folder }) => folder) ?? []),
  ]);
  return folders.flat();
}

/** Deletes the release folders, archives and scratch folders of ours that none of `kept` needs. */
export async function prune(target: Target, kept: Pick<Release, "folder" | "layers">[]): Promise<void> {
  const { files, site } = target;
  const [folders = [], archives = [], scratch = []] = await mapLimited(
    [releasePath(site), archivePath(target), homeOf(site)],
    3,
    async (path) => [...((await files.list(path)) ?? [])],
  );
  const needed = kept.flatMap(({ layers }) => layers.map(({ name }) => name));

  const spare = folders.filter(
    ([name, { link }]) => isOurFolder(name) && !link && !kept.some(({ folder }) => folder === name),
  );
  const theirs = spare.length > 0 ? await foldersOfNeighbours(target) : [];
  for (const [name] of spare) {
    if (!theirs.includes(name)) await files.remove(releasePath(site, name), "folder");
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
