import { posix } from "node:path";
import { octal, type Place } from "../disk/place";
import { copyFile, copyTree, exceeds, removeTree, setTreeAccess } from "../disk/tree";
import { attempt, raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { systemFolderRefusal } from "./deletion";

function hasBadName(path: string): boolean {
  return /[\\&*|;"'<>]|\.$/.test(posix.basename(path));
}

function badFileName(panel: Panel): Outcome {
  return panel.err("文件名中不能包含特殊字符!", "File names cannot contain special characters!");
}

function createDir(panel: Panel, params: Params): Outcome {
  const path = params.text("path");
  if (hasBadName(path))
    return panel.err("目录名中不能包含特殊字符!", "Directory names cannot contain special characters!");
  const folder = panel.disk.entryAt(path);
  if (folder.exists()) return panel.err("指定目录已存在!", "Requested directory exists!");
  folder.makeDirectories();
  panel.passToShell("CreateDir", path);
  folder.setAccess({ owner: "www" });
  return panel.ok("目录创建成功!", "Successfully created directory!");
}

function createFile(panel: Panel, params: Params): Outcome {
  if (hasBadName(params.text("path"))) return badFileName(panel);
  const file = panel.disk.at(params.text("path"));
  if (file.exists()) return panel.err("指定文件已存在!", "Requested file exists!");
  file.writeWithParents("");
  file.setAccess({ owner: "www" });
  return panel.ok("文件创建成功!", "Successfully created file!");
}

function createLink(panel: Panel, params: Params): Outcome {
  const [sfile, dfile] = [params.text("sfile"), params.text("dfile")];
  if (!sfile.startsWith("/") || !dfile.startsWith("/"))
    return panel.err("请使用绝对路径!", "Please use an absolute path!");
  if (!/^[\p{L}\p{N}_.-]+$/u.test(posix.basename(dfile))) return badFileName(panel);
  const link = panel.disk.entryAt(dfile);
  if (!panel.disk.at(sfile).exists() || !link.parent.exists()) return panel.noSuchFile();
  if (link.exists()) {
    return panel.err(
      "指定软链文件名已存在，请使用其它文件名，或先删除!",
      "The specified soft link file name already exists",
    );
  }
  for (const path of [sfile, dfile]) panel.passToShell("CreateLink", path);
  link.makeLink(sfile);
  return panel.ok("软链文件创建成功!", "The softlink file was created successfully");
}

async function move(panel: Panel, params: Params): Promise<Outcome> {
  const [sfile, dfile] = [params.text("sfile"), params.text("dfile")];
  if (hasBadName(dfile)) return badFileName(panel);
  const [source, destination] = [panel.disk.entryAt(sfile), panel.disk.entryAt(dfile)];
  if (!source.followed().exists()) return panel.noSuchFile();
  const isRename = params.has("rename");
  if (isRename && destination.followed().exists())
    return panel.err("目标文件名已存在!", "The target file name already exists!");
  const refusal = systemFolderRefusal(panel, sfile);
  if (refusal) return refusal;
  if (!(await attempt(() => moveOrMerge(panel, source, destination)))) {
    return panel.err("移动文件或目录失败!", "Failed to move file!");
  }
  return isRename ? panel.ok("重命名成功!", "Successfully renamed!") : panel.ok("移动文件或目录成功!", "File moved!");
}

async function moveOrMerge(panel: Panel, source: Place, destination: Place): Promise<void> {
  if (source.contains(destination)) raise("cannot move something into itself");
  const [from, to] = [source.followed(), destination.followed()];
  if (from.kind() !== "directory" || to.kind() !== "directory") return source.moveTo(destination);
  await copyTree(from, to, panel.state.copySkips);
  // The copy has gone through both links by the time that this fails.
  if (source.kind() === "link") raise("Cannot call rmtree on a symbolic link");
  await removeTree(source);
}

async function copy(panel: Panel, params: Params, mayQueue: boolean): Promise<Outcome> {
  const [sfile, dfile] = [params.text("sfile"), params.text("dfile")];
  const [source, destination] = [panel.disk.at(sfile), panel.disk.at(dfile)];
  if (!source.exists()) return panel.noSuchFile();
  const isFolder = source.kind() === "directory";
  const copyTo = (target: Place): Promise<void> =>
    isFolder ? copyTree(source, target, panel.state.copySkips) : copyFile(source, target);

  const { copyBytes, copyFiles } = panel.state.queueAbove;
  if (mayQueue && (await exceeds([source], copyBytes, copyFiles))) {
    const task = {
      name: panel.say("复制文件", "Copy files"),
      type: "0",
      shell: sfile,
      other: JSON.stringify({ sfile, dfile }),
    };
    // The worker copies as `cp -r` does: into a folder that exists, and not over it.
    panel.tasks.add(task, () =>
      copyTo(destination.kind() === "directory" ? destination.child(source.name).followed() : destination),
    );
    return panel.ok("已将复制任务添加到消息队列!", "Copy task added to the message queue!");
  }
  if (source.path === destination.path || !(await attempt(() => copyTo(destination)))) {
    const reason = destination.parent.exists()
      ? "[Errno 1] Operation not permitted"
      : "[Errno 2] No such file or directory";
    return panel.err(`文件复制失败:${reason}: '${dfile}'`, "Failed to copy file!");
  }
  return isFolder
    ? panel.ok("目录复制成功!", "Successfully copied directory!")
    : panel.ok("文件复制成功!", "Successfully copied file!");
}

async function setFileAccess(panel: Panel, params: Params): Promise<Outcome> {
  const [filename, owner, access] = [params.text("filename"), params.text("user"), params.text("access")];
  const refusal = systemFolderRefusal(panel, filename);
  if (refusal) return refusal;
  const place = panel.disk.at(filename);
  if (!place.exists()) return panel.noSuchFile();
  const mode = parseInt(access, 8);
  // The panel hands `access` to chmod. This is the one symbolic mode that is simulated.
  if (access === "a-x,u=rwX,go=rX") await setTreeAccess(place, owner, { file: 0o644, directory: 0o755 });
  // The panel does not report a command that fails.
  if (/^[0-7]{3,4}$/.test(access)) {
    if (params.optional("all") === "False") place.setAccess({ owner, mode });
    else await setTreeAccess(place, owner, { file: mode, directory: mode });
  }
  return panel.ok("设置成功");
}

function getFileAccess(panel: Panel, params: Params): object {
  const { mode, owner } = panel.disk.at(params.text("filename")).requireInfo();
  return { chmod: octal(mode), chown: owner, ...(panel.isBt && { users: ["root", "www"] }) };
}

export const fileWriteActions: Actions = {
  reads: { GetFileAccess: getFileAccess },
  writes: {
    CreateDir: createDir,
    CreateFile: createFile,
    CreateLink: createLink,
    MvFile: move,
    CopyFile: (panel, params) => copy(panel, params, true),
    CopyDir: (panel, params) => copy(panel, params, false),
    SetFileAccess: setFileAccess,
  },
};
