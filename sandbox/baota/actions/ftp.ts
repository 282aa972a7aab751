import type { Actions, Handler, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { FtpUser } from "../rows";
import { removeWhere } from "../state";
import { escapeHtml } from "../text";

/** The password stands between double quotes in the panel's command. */
const SPECIAL_IN_QUOTES = /[$`"\\]/;

function passwordRefusal(panel: Panel, password: string): Outcome | undefined {
  return password.length < 6
    ? panel.err("FTP密码长度不能少于6位!", "The password must be at least 6 characters long!")
    : undefined;
}

function addUser(panel: Panel, params: Params): object {
  const { ftpUsers } = panel.state;
  const [name, password, path] = [params.text("ftp_username"), params.text("ftp_password").trim(), params.text("path")];
  if (/\W/.test(name)) {
    return {
      ...panel.err("用户名不合法,不能带有特殊符号!", "Username is illegal, special characters are NOT allowed!"),
      code: 501,
    };
  }
  if (name.length < 3)
    return { ...panel.err("用户名不合法,不能少于3个字符!", "Username is illegal, it needs 3 characters!"), code: 501 };
  if (ftpUsers.some((user) => user.name === name)) return panel.err(`用户[${name}]已存在!`, `User [${name}] exists!`);
  const refusal = passwordRefusal(panel, password);
  if (refusal) return refusal;

  const ps = escapeHtml(params.text("ps"));
  panel.passToShell("AddUser", password, SPECIAL_IN_QUOTES);
  panel.passToShell("AddUser", path);
  const home = panel.disk.at(path);
  home.makeDirectories();
  home.setAccess({ owner: "www" });
  ftpUsers.push({
    id: panel.nextId(ftpUsers),
    pid: 0,
    name,
    password,
    status: "1",
    ps,
    path,
    addtime: panel.dateTime(),
  });
  return panel.ok("添加成功");
}

/** Whatever the action, an id and name that do not belong together get the message of a failed delete. */
function onUser(nameParam: string, act: (panel: Panel, params: Params, user: FtpUser) => Outcome): Handler {
  return (panel, params) => {
    const [id, name] = [params.id(), params.text(nameParam)];
    const user = panel.state.ftpUsers.find((row) => row.id === id && row.name === name);
    return user ? act(panel, params, user) : panel.err("删除失败", "Failed to delete");
  };
}

function setPassword(panel: Panel, params: Params, user: FtpUser): Outcome {
  const password = params.text("new_password").trim();
  const refusal = passwordRefusal(panel, password);
  if (refusal) return refusal;
  panel.passToShell(params.text("action"), password, SPECIAL_IN_QUOTES);
  user.password = password;
  return panel.ok("修改成功");
}

/** The password has already changed when a missing folder makes this fail. */
function setUser(panel: Panel, params: Params, user: FtpUser): Outcome {
  const outcome = setPassword(panel, params, user);
  if (!outcome.status) return outcome;
  const path = params.text("path");
  panel.passToShell("SetUser", path);
  const home = panel.disk.at(path);
  if (!home.exists())
    return { status: false, msg: `EDIT_ERRORCommand 'chown www.www ${path}' returned non-zero exit status 1.` };
  home.setAccess({ owner: "www" });
  user.path = path;
  return outcome;
}

export const ftpActions: Actions = {
  writes: {
    AddUser: addUser,
    SetUserPassword: onUser("ftp_username", setPassword),
    SetUser: onUser("ftp_username", setUser),
    SetStatus: onUser("username", (panel, params, user) => {
      user.status = params.text("status");
      return panel.ok("操作成功");
    }),
    DeleteUser: onUser("username", (panel, _, user) => {
      removeWhere(panel.state.ftpUsers, (row) => row === user);
      return panel.deleted();
    }),
  },
};
