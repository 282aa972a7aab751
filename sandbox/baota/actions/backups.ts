import { entriesOf, only } from "../archives/entry";
import { attempt, raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { removeWhere } from "../state";
import { endsWithSegments } from "../text";
import { pack } from "./archives";
import { USER_INI } from "./site-folder";

async function backUp(panel: Panel, params: Params): Promise<Outcome> {
  const site = panel.site(params.id());
  const addtime = panel.dateTime();
  const format = panel.isBt ? "tar.gz" : "zip";
  const name = `${site.name}_${addtime.replace(/[-:]/g, "").replace(" ", "_")}.${format}`;
  const filename = panel.isBt ? `/www/backup/site/${site.name}/${name}` : `/www/backup/site/${name}`;
  const [folder, archive] = [panel.disk.at(site.path), panel.disk.at(filename)];
  const entries = entriesOf(folder, panel.dialect.backupLayout === "wrapped" ? folder.name : "", format === "zip");
  archive.parent.makeDirectories();
  await attempt(() =>
    pack(
      archive,
      format,
      only(entries, (entry) => !endsWithSegments(entry.name, USER_INI)),
    ),
  );

  const { backups } = panel.state;
  const size = archive.info()?.size ?? 0;
  backups.push({
    id: panel.nextId(backups),
    pid: site.id,
    name,
    filename,
    size,
    addtime,
    ps: panel.say("手动备份", "No"),
  });
  return panel.ok("备份成功!", "Backup Succeeded!");
}

function deleteBackup(panel: Panel, params: Params): Outcome {
  const id = params.id();
  const backup = panel.state.backups.find((row) => row.id === id);
  if (!backup) return panel.isBt ? panel.ok("未查询到备份文件") : raise(`no backup ${id}`);
  const archive = panel.disk.entryAt(backup.filename);
  if (archive.exists()) archive.remove();
  removeWhere(panel.state.backups, (row) => row === backup);
  return panel.deleted();
}

export const backupActions: Actions = {
  writes: {
    ToBackup: backUp,
    DelBackup: deleteBackup,
    InputBackup: () => raise("Baota lists this action, and it always fails"),
  },
};
