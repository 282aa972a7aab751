import type { Place } from "../disk/place";
import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";

/** Answers with the size so far, as a bare integer, until the file is complete. */
function upload(panel: Panel, params: Params): Outcome | number {
  const [folderPath, name] = [params.text("f_path"), params.text("f_name")];
  const [size, start] = [params.integer("f_size"), params.integer("f_start")];
  if (/[;&<>]/.test(name)) {
    return panel.err("文件名中包含特殊字符!", "No special characters can be included in the file name!");
  }
  if (folderPath === "/") {
    return panel.err("不能直接上传文件到系统根目录!", "Cannot upload files to the system root directory!");
  }
  if (folderPath.includes("./") || name.includes("./")) return panel.err("错误的参数", "Wrong parameter");
  if (panel.state.diskFull) return panel.err("磁盘空间不足", "Not enough disk space");

  const folder = panel.disk.at(folderPath);
  folder.makeDirectories();
  const path = name.startsWith("/") ? name : `${folderPath}/${name}`;
  const partialPath = `${path}.${size}.upload.tmp`;
  const partial = panel.disk.at(partialPath);
  const held = partial.info()?.size ?? 0;
  if (held !== start || (panel.isBt && !partial.parent.exists())) return held;

  const chunk = params.has("b64_data")
    ? Buffer.from(params.text("b64_data"), "base64")
    : (params.blob ?? Buffer.alloc(0));
  partial.write(chunk, "a");
  const received = held + chunk.length;
  if (received > size && panel.isBt)
    return { status: false, msg: `文件上传发生错误请删除临时文件【${partialPath}】后重试` };
  if (received !== size) return received;

  const file = panel.disk.entryAt(path);
  const isUserIni = file.name === ".user.ini";
  if (isUserIni) file.setImmutable(false);
  partial.moveTo(file);
  setAccess(panel, params, folder, file);
  if (isUserIni) file.setImmutable(true);
  return panel.ok("上传成功!", "Successfully uploaded!");
}

function setAccess(panel: Panel, params: Params, folder: Place, file: Place): void {
  if (params.has("dir_mode") && params.has("file_mode")) {
    folder.setAccess(parseAccess(params.text("dir_mode")));
    file.setAccess(parseAccess(params.text("file_mode")));
  } else {
    const { owner, mode } = file.parent.requireInfo();
    file.setAccess({ owner, mode: panel.isBt ? mode : 0o644 });
  }
}

function parseAccess(text: string): { mode: number; owner: string } {
  const [, mode = "", owner = ""] = /^([0-7]{3,4}),(.+)$/.exec(text) ?? raise(`invalid mode ${text}`);
  return { mode: parseInt(mode, 8), owner };
}

export const uploadActions: Actions = { writes: { upload } };
