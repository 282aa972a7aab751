import { mapLimited } from "../../../provider/http/locks";
import { removing } from "../shell/file-steps";
import { quote } from "../shell/quote";
import { runSteps, type Step } from "../shell/steps";
import { listSites, readRunPath } from "../sites/sites";
import { candidatePath } from "./candidate";
import { archivePath } from "./layers";
import { backupPath, folderOf, homeOf, isOurFolder, releasePath } from "./layout";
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

/** By the panel's own call, since the application may have written there, and the owner may want its recycle bin. */
async function pruneFolders(target: Target, kept: string[]): Promise<void> {
  const { files, site } = target;
  const spare = [...((await files.list(releasePath(site))) ?? [])].filter(
    ([name, { link }]) => isOurFolder(name) && !link && !kept.includes(name),
  );
  const theirs = spare.length > 0 ? await foldersOfNeighbours(target) : [];
  for (const [name] of spare) {
    if (!theirs.includes(name)) await files.remove(releasePath(site, name), "folder");
  }
}

function pruningArchives(target: Target, needed: string[]): Step {
  const folder = quote(archivePath(target));
  const spared = needed.map((name) => `! -name ${quote(`${name}.*`)}`).join(" ");
  return {
    script: `[ ! -d ${folder} ] || find ${folder} -maxdepth 1 -type f ${spared} -delete`,
    async byCalls(files) {
      for (const [name, { size }] of (await files.list(archivePath(target))) ?? []) {
        if (needed.includes(name.replace(/\..*/, ""))) continue;
        // The panel's recycle bin would keep it whole, but an upload overwrites for good.
        if (size > 1e6) await files.writeText(archivePath(target, name), "");
        await files.remove(archivePath(target, name), "file");
      }
    },
  };
}

/** The jobs of commands go only now, since until the ledger is saved they are the proof of what has run. */
function pruningScratch(target: Target): Step {
  const { shell, site } = target;
  const home = quote(homeOf(site));
  return {
    script: `rm -rf ${home}/staging-* ${home}/backup ${quote(shell.home)}/[0-9]* ${[candidatePath(target), ...shell.used].map(quote).join(" ")}`,
    async byCalls(files) {
      for (const name of (await files.list(homeOf(site)))?.keys() ?? []) {
        if (/^(staging-[0-9a-f]+|backup|jobs)$/.test(name)) await files.remove(`${homeOf(site)}/${name}`, "folder");
      }
    },
  };
}

export function pruningBackups({ site }: Target, dropped: Release[], kept: Release[]): Step {
  const names = dropped
    .flatMap(({ backups = [] }) => backups)
    .filter((name) => !kept.some(({ backups }) => backups?.includes(name)));
  const paths = names.map((name) => backupPath(site, name));
  return removing(paths, (path, files) => files.remove(path, "folder"));
}

/** Deletes the release folders, archives and scratch folders of ours that none of `kept` needs. */
export async function prune(
  target: Target,
  kept: Pick<Release, "folder" | "layers">[],
  first: Step[] = [],
): Promise<void> {
  const needed = kept.flatMap(({ layers }) => layers.map(({ name }) => name));
  await runSteps(target.shell, "old files to be removed", [
    ...first,
    pruningArchives(target, needed),
    pruningScratch(target),
  ]);
  await pruneFolders(
    target,
    kept.map(({ folder }) => folder),
  );
}
