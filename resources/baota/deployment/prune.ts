import { mapLimited } from "../../../provider/http/locks";
import { quote } from "../shell/quote";
import { runSteps, type Step } from "../shell/steps";
import { listSites, readRunPath } from "../sites/sites";
import { candidatePath } from "./candidate";
import { archivePath } from "./layers";
import { backupPath, folderOf, homeOf, isOurFolder, releasePath, settingsPath } from "./layout";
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

/** Removes the files of a folder whose names, up to the first dot, are not needed. */
function pruningFiles(folder: string, needed: string[]): Step {
  const spared = needed.map((name) => `! -name ${quote(`${name}.*`)}`).join(" ");
  return {
    script: `[ ! -d ${quote(folder)} ] || find ${quote(folder)} -maxdepth 1 -type f ${spared} -delete`,
    async byCalls(files) {
      for (const [name, { size }] of (await files.list(folder)) ?? []) {
        if (needed.includes(name.replace(/\..*/, ""))) continue;
        // The panel's recycle bin would keep it whole, but an upload overwrites for good.
        if (size > 1e6) await files.writeText(`${folder}/${name}`, "");
        await files.remove(`${folder}/${name}`, "file");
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

export function pruningBackups({ site }: Target, names: string[]): Step {
  return {
    script: `rm -rf -- ${names.map((name) => quote(backupPath(site, name))).join(" ")}`,
    async byCalls(files) {
      const present = names.length > 0 ? await files.list(backupPath(site)) : undefined;
      for (const name of names.filter((expired) => present?.has(expired)))
        await files.remove(backupPath(site, name), "folder");
    },
  };
}

/** Deletes the release folders, archives and scratch folders of ours that none of `kept` needs, nor is `inUse`. */
export async function prune(target: Target, kept: Release[], inUse: string[], first: Step[] = []): Promise<void> {
  const archives = kept.flatMap(({ layers }) => layers.map(({ name }) => name));
  // Services need commands, so without them there are no settings.
  const settings = {
    ...pruningFiles(
      settingsPath(target.site),
      kept.map(({ id }) => id),
    ),
    byCalls: async () => undefined,
  };
  await runSteps(target.shell, "old files to be removed", [
    ...first,
    pruningFiles(archivePath(target), archives),
    settings,
    pruningScratch(target),
  ]);
  await pruneFolders(target, [...kept.map(({ folder }) => folder), ...inUse]);
}
