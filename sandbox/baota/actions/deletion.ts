import type { Place } from "../disk/place";
import { removeTree } from "../disk/tree";
import { attempt } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { withoutFinalSlash } from "../text";

const RECYCLE_BIN = "/www/.Recycle_bin";
const SYSTEM_FOLDERS =
  "/ /www /root /boot /bin /etc /home /dev /sbin /var /usr /tmp /sys /proc /media /mnt /opt /lib /srv /www/server /www/server/data /www/wwwlogs".split(
    " ",
  );
const PROGRAM_FOLDERS = ["nginx", "apache", "mysql", "php", "panel"].map((name) => `/www/server/${name}`);

export function systemFolderRefusal(panel: Panel, path: string, folders = SYSTEM_FOLDERS): Outcome | undefined {
  if (!folders.includes(withoutFinalSlash(path))) return undefined;
  return panel.err("该操作存有风险，已禁止执行!", "Editing this directory may cause service exceptions!");
}

async function deleteFile(panel: Panel, params: Params): Promise<Outcome> {
  const refusal = systemFolderRefusal(panel, params.text("path"), PROGRAM_FOLDERS);
  if (refusal) return refusal;
  const file = panel.disk.entryAt(params.text("path"));
  if (!file.exists()) return panel.noSuchFile();
  if (!panel.state.recycleBin && file.kind() === "directory")
    return panel.err("删除文件失败!", "Failed to delete file!");
  await discard(panel, file);
  return panel.state.recycleBin
    ? panel.ok("已将文件移动到回收站!", "File moved to recycle bin!")
    : panel.ok("删除文件成功!", "Successfully deleted file!");
}

export async function deleteFolder(panel: Panel, path: string, onlyIfEmpty = false): Promise<Outcome> {
  const refusal = systemFolderRefusal(panel, path, [...SYSTEM_FOLDERS, ...PROGRAM_FOLDERS]);
  if (refusal) return refusal;
  const entry = panel.disk.entryAt(path);
  const target = entry.followed();
  if (!target.exists()) return panel.err("指定目录不存在!", "Requested directory does not exist");
  if (onlyIfEmpty && target.children().length > 0)
    return panel.err("不能删除非空目录!", "Cannot delete non-empty directory!");
  const goesThroughLink = entry.kind() === "link" && path.endsWith("/");
  if (goesThroughLink && !panel.isBt) return panel.err("删除目录失败!", "Failed to delete directory!");
  panel.passToShell("DeleteDir", path);
  await discard(panel, goesThroughLink ? target : entry);
  return panel.state.recycleBin
    ? panel.ok("已将目录移动到回收站!", "Directory moved to recycle bin!")
    : panel.ok("删除目录成功!", " Successfully deleted directory!");
}

/** What cannot be moved to the bin is deleted for good. */
async function discard(panel: Panel, place: Place): Promise<void> {
  place.setImmutable(false);
  const moveToBin = (): void => {
    const bin = panel.disk.at(RECYCLE_BIN);
    bin.makeDirectories();
    place.moveTo(bin.child(`${place.path.replaceAll("/", "_bt_")}_t_${panel.world.clock.now() / 1000}`));
  };
  if (!panel.state.recycleBin || !(await attempt(moveToBin))) await removeTree(place);
}

function toggleRecycleBin(panel: Panel): Outcome {
  panel.state.recycleBin = !panel.state.recycleBin;
  return panel.state.recycleBin
    ? panel.ok("已开启回收站功能!", "Recycle bin feature turned on!")
    : panel.ok("已关闭回收站功能!", "Recycle bin feature turned off!");
}

function listRecycleBin(panel: Panel, params: Params): object {
  const bin = panel.disk.at(RECYCLE_BIN);
  const items = (bin.exists() ? bin.children() : [])
    .map((place) => {
      const [dname = "", time] = place.name.replaceAll("_bt_", "/").split("_t_");
      return { rname: place.name, dname, time: Math.floor(Number(time)), is_dir: place.kind() === "directory" };
    })
    .sort((a, b) => b.time - a.time);
  const [dirs, files] = [items.filter(({ is_dir }) => is_dir), items.filter(({ is_dir }) => !is_dir)];
  const list = params.optional("type") === "all" ? [...dirs, ...files].slice(0, params.integer("limit", 10)) : [];
  return { status: panel.state.recycleBin, ...(panel.isBt ? { list } : { dirs, files }) };
}

async function deleteFromRecycleBin(panel: Panel, params: Params): Promise<Outcome> {
  const bin = panel.disk.at(RECYCLE_BIN);
  const item = bin.exists() && bin.children().find(({ name }) => name === params.text("path"));
  if (!item) return panel.err("从回收站删除文件失败", "Error deleting file");
  panel.passToShell("Del_Recycle_bin", item.name);
  await removeTree(item);
  return panel.ok("已彻底从回收站删除!", "Parmanently deleted from recycle bin!");
}

export const deletionActions: Actions = {
  reads: { Get_Recycle_bin: listRecycleBin },
  writes: {
    DeleteFile: deleteFile,
    DeleteDir: (panel, params) => deleteFolder(panel, params.text("path"), params.has("empty")),
    Del_Recycle_bin: deleteFromRecycleBin,
    Recycle_bin: toggleRecycleBin,
  },
};
