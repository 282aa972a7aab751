import { posix } from "node:path";
import type { Place } from "../disk/place";
import { chainPath } from "../nginx/paths";
import { firewalldFile } from "../firewall/firewalld";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { MIB } from "../state";
import { isAscii } from "../text";

const HISTORY = "/www/backup/file_history";
const WHOLE_FILE_BYTES = 3_145_928;
const NOT_TEXT = /\.(zip|rar|7z|gz|tgz|bz2|tar|exe|db|pdf|docx?|xlsx?|pptx?|jpe?g|png|gif|bmp|ico)$/;
const GETS_UNIX_LINE_ENDS = ["", ".sh", ".py", ".pl", ".php", ".js", ".css", ".html", ".htm", ".txt"];

function versionsOf(panel: Panel, file: Place): { historys: string[]; st_mtime: string } {
  const folder = panel.disk.at(HISTORY + file.path);
  const historys = folder.exists() ? folder.children().map((version) => version.name) : [];
  return { historys: historys.reverse(), st_mtime: String(file.requireInfo().mtime) };
}

function getFileBody(panel: Panel, params: Params): object {
  const path = params.percentDecoded("path");
  const config = firewalldFile(panel, path) ?? panel.state.systemFiles?.[path];
  if (config) return { status: true, only_read: false, size: config.length, encoding: "utf-8", data: config };
  const file = panel.disk.at(path);
  if (!file.exists() && path.includes("rewrite")) file.writeWithParents("");
  const info = file.info();
  if (!info) return panel.noSuchFile();
  if (info.kind !== "file" || NOT_TEXT.test(path)) {
    return panel.err("该文件格式不支持在线编辑!", "The file format does not support online editing!");
  }
  const isPartial = info.size > WHOLE_FILE_BYTES;
  const data = isPartial ? file.text().split("\n").slice(-1000).join("\n") : file.text();
  const encoding = panel.isBt && data && isAscii(data) ? "ascii" : "utf-8";
  return {
    status: true,
    only_read: isPartial,
    size: info.size,
    encoding,
    data,
    auto_save: null,
    ...versionsOf(panel, file),
  };
}

async function saveFileBody(panel: Panel, params: Params): Promise<object> {
  const path = params.text("path");
  const file = panel.disk.at(path);
  const info = file.info();
  if (!info) return panel.noSuchFile();
  const failure = (reason: string): Outcome => panel.err(`FILE_SAVE_ERR${reason}`, `Save ERROR! {}${reason}`);
  const missing = ["data", "encoding"].find((name) => !params.has(name));
  if (missing) return failure(`'dict_obj' object has no attribute '${missing}'`);
  if (info.size > 3 * MIB) return panel.err("不能在线编辑大于3MB的文件!", "Cannot edit files larger than 3MB online!");
  if (params.text("data") === "undefined")
    return panel.err("错误的文件内容,请重新保存!", "Wrong file content, please save again!");
  if (params.has("st_mtime") && params.text("st_mtime") !== String(info.mtime)) {
    return panel.err(
      `保存失败，${path}文件发生改变，可能是该文件已经被其他人修改，请刷新内容后重新修改.`,
      `Failed to save, ${path} file has been changed, please refresh the content and modify it again.`,
    );
  }

  const before = file.text();
  panel.disk.at(`${HISTORY}${file.path}/${Math.floor(panel.world.clock.now() / 1000)}`).writeWithParents(before);
  if (params.has("base64")) {
    file.write("");
    return failure("argument should be integer or bytes-like object, not 'str'");
  }
  const data = params.text("data");
  if (file.name === ".user.ini") file.setImmutable(false);
  file.write(GETS_UNIX_LINE_ENDS.includes(posix.extname(path)) ? data.replaceAll("\r\n", "\n") : data);
  if (info.immutable) file.setImmutable(true);
  // The file is what the panel reads back, and what nginx loads at its next reload.
  const certificate = panel.state.certificates.find(({ siteName }) => path === chainPath(siteName));
  if (certificate) certificate.csr = data;
  const refusal = /nginx|apache|rewrite/.test(path) && (await applyConfig(panel, file, before));
  return refusal || { ...panel.ok("文件已保存!", "Saved!"), ...versionsOf(panel, file) };
}

/** All saves share one backup, so a failure among parallel saves restores another file's content. */
async function applyConfig(panel: Panel, file: Place, before: string): Promise<object | undefined> {
  panel.configBackup = before;
  await panel.giveWay();
  const output = panel.nginx.test();
  await panel.giveWay();
  if (!output) return void panel.nginx.reload();
  file.write(panel.configBackup);
  const refusal = panel.err(
    `保存失败，因为检测到被修改的配置文件存在错误:<br><pre style="color:red;white-space: pre-line;">nginx version: nginx/1.22.1 \n ${output} </pre>`,
    `ERROR:<br><font style="color:red;">${output.replaceAll("\n", "<br>")}</font>`,
  );
  return panel.isBt ? { ...refusal, conf_check: 1 } : refusal;
}

export const editorActions: Actions = { reads: { GetFileBody: getFileBody }, writes: { SaveFileBody: saveFileBody } };
