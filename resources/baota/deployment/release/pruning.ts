import { mapLimited } from "../../../../provider/http/locks";
import { script } from "../../server/script";
import { type ServerTask, TaskQueue } from "../../server/tasks";
import { listSites, readRunPath } from "../../sites/sites";
import { candidateVhostPath } from "../checks/vhost";
import { shortList } from "../errors";
import {
  backupPath,
  commandLogPath,
  folderOf,
  isOurFolder,
  OUR_FOLDER,
  releasePath,
  settingsPath,
  stateFolderOf,
} from "../layout";
import type { Release } from "../ledger/format";
import { readLedger } from "../ledger/reading";
import type { Target } from "../target";
import { archivePath } from "./layers";

/** What other sites on the same folder serve or keep, as a site and its replacement do for a while. */
async function foldersOfNeighbours(target: Target): Promise<string[]> {
  const { api, site } = target;
  const neighbours = (await listSites(api)).filter(({ id, path }) => id !== site.id && path === site.path);
  const folders = await mapLimited(neighbours, 2, async (other) => [
    folderOf(await readRunPath(api, other.id)),
    ...((await readLedger({ ...target, site: { ...other, aka: [] } }))?.releases.map(({ folder }) => folder) ?? []),
  ]);
  return folders.flat().filter((folder) => folder !== undefined);
}

function pruningFolders({ site, run }: Target, kept: string[]): ServerTask {
  return {
    script: script("remove-releases", { RELEASES: releasePath(site), OUR_NAMES: OUR_FOLDER, KEPT: kept }),
    read(output) {
      const busy = output.split("\n").filter(Boolean);
      if (busy.length > 0) run.progress(`a process still runs in ${shortList(busy)}, so a later run prunes that`);
    },
    async byCalls(files) {
      for (const [name, { link }] of (await files.list(releasePath(site))) ?? [])
        if (isOurFolder(name) && !link && !kept.includes(name)) await files.remove(releasePath(site, name), "folder");
    },
  };
}

/** Removes the files of a folder whose names, up to the first dot, are not needed. */
function pruningFiles(folder: string, needed: string[]): ServerTask {
  return {
    script: script("prune-files", { FOLDER: folder, NEEDED: needed }),
    async byCalls(files) {
      for (const name of (await files.list(folder))?.keys() ?? [])
        if (!needed.includes(name.replace(/\..*/, ""))) await files.remove(`${folder}/${name}`, "file");
    },
  };
}

/** The jobs of commands go only now, since until the ledger is saved they are the proof of what has run. */
function pruningScratch(target: Target): ServerTask {
  const { shell, site } = target;
  const others = [candidateVhostPath(site.name), ...shell.used];
  return {
    script: script("prune-scratch", { STATE_FOLDER: stateFolderOf(site), JOBS_FOLDER: shell.home, OTHERS: others }),
    async byCalls(files) {
      for (const name of (await files.list(stateFolderOf(site)))?.keys() ?? []) {
        if (/^(staging-[0-9a-f]+|unlocked-.+|backup|jobs)$/.test(name))
          await files.remove(`${stateFolderOf(site)}/${name}`, "folder");
      }
    },
  };
}

export function pruningBackups({ site }: Target, names: string[]): ServerTask {
  return {
    script: script("remove", { print_paths: names.map((name) => backupPath(site, name)) }),
    async byCalls(files) {
      const present = names.length > 0 ? await files.list(backupPath(site)) : undefined;
      for (const name of names.filter((expired) => present?.has(expired)))
        await files.remove(backupPath(site, name), "folder");
    },
  };
}

/** Deletes the release folders, archives and scratch folders of ours that none of `kept` needs, nor is `inUse`. */
export async function removeUnneeded(
  target: Target,
  kept: Release[],
  inUse: string[],
  tasks = new TaskQueue(target.shell),
): Promise<void> {
  const archives = kept.flatMap(({ layers }) => layers.map(({ name }) => name));
  const ids = kept.map(({ id }) => id);
  await tasks.run(
    "old files to be removed",
    pruningFiles(archivePath(target), archives),
    pruningFiles(settingsPath(target.site), ids),
    // Without commands there are no logs.
    { ...pruningFiles(commandLogPath(target.site), ids), byCalls: async () => undefined },
    pruningFolders(target, [...kept.map(({ folder }) => folder), ...inUse, ...(await foldersOfNeighbours(target))]),
    pruningScratch(target),
  );
}
