import { randomBytes } from "node:crypto";
import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { Database } from "../rows";
import { removeWhere } from "../state";
import { escapeHtml, isAscii } from "../text";

const CHARSETS = ["utf8", "utf8mb4", "gbk", "big5"];
const RESERVED = ["root", "mysql", "test", "sys", "panel_logs"];

function namesRefusal(panel: Panel, name: string, user: string): Outcome | undefined {
  const { databases, recycledDatabases } = panel.state;
  const isLegal = (text: string, maxLength: number): boolean =>
    /^[\w.-]+$/.test(text) && text.length <= maxLength && !RESERVED.includes(text);
  if (!isLegal(name, 64)) return panel.err("数据库名称不合法!请使用其他数据库名称!", "Database name is illegal!");
  if (!isLegal(user, 32)) return panel.err("数据库用户名不合法!请使用其他用户名!", "Database username is illegal!");
  if (recycledDatabases.includes(name)) {
    return panel.err(`数据库[${name}]已在回收站，请从回收站恢复!`, `Database [${name}] is already in the recycle bin!`);
  }
  if (databases.some((database) => database.username === user)) {
    return panel.err("数据库用户已存在，请使用其他数据库用户名称！", "Database exists!");
  }
  const isTaken = databases.some((database) => database.name === name);
  return isTaken ? panel.err("指定数据库已在MySQL中存在，请换个名称!", "Database exists!") : undefined;
}

function passwordRefusal(panel: Panel, password: string): Outcome | undefined {
  if (isAscii(password) && !password.includes("&")) return undefined;
  return panel.err("数据库密码不能包含中文或&符号", "The database password cannot contain Chinese or &");
}

function addDatabase(panel: Panel, params: Params): object {
  const [name, username] = [params.text("name").trim().toLowerCase(), params.text("db_user").trim()];
  const [accept, charset] = [params.text("address"), params.text("codeing")];
  const password = params.text("password") || randomBytes(8).toString("hex");
  const refusal = namesRefusal(panel, name, username) ?? passwordRefusal(panel, password);
  if (refusal) return refusal;
  if (!CHARSETS.includes(charset)) raise(`no collation for ${charset}`);

  const id = panel.nextId(panel.state.databases);
  const ps = escapeHtml(params.text("ps")) || "填写备注";
  // A quote breaks the statement that makes the user, and the panel does not notice.
  const mysql = { charset, access: accept, userExists: !password.includes("'") };
  panel.state.databases.push({ id, pid: 0, name, username, password, accept, ps, addtime: panel.dateTime(), mysql });
  return panel.isBt ? panel.ok("添加成功") : { ...panel.v2Envelope(true, "Setup successfully!"), id };
}

function ofUser(panel: Panel, params: Params): Database | undefined {
  const user = params.text("name");
  return panel.state.databases.find((database) => database.username === user);
}

/** aaPanel's list has letters and digits of any script, and the `&` that Baota refuses. */
function newPasswordRefusal(panel: Panel, password: string): Outcome | undefined {
  if (!password) return panel.err("数据库密码不能为空!", "The password cannot be empty!");
  if (panel.isBt)
    return /['"]/.test(password) ? { status: false, msg: "数据库密码不能包含引号" } : passwordRefusal(panel, password);
  const isAllowed = /^[\p{L}\p{N}_@.?<>~!#$%^&*()-]+\n?$/u.test(password);
  return isAllowed ? undefined : { status: false, msg: "Database password cannot contain special characters!" };
}

function resetPassword(panel: Panel, params: Params): Outcome {
  const database = panel.state.databases.find(({ id }) => id === params.id()) ?? raise("no such database");
  if (database !== ofUser(panel, params))
    return panel.err("修改失败,数据库用户不存在!", "Failed to modify, database user does not exist!");
  const password = params.text("password");
  const refusal = newPasswordRefusal(panel, password);
  if (refusal) return refusal;
  // Only Baota is known to want the database's name as well.
  const name = panel.isBt ? params.text("data_name") : database.name;
  database.password = password;
  return panel.ok(`修改数据库[${name}]密码成功!`, `Successfully modifyied password for database [${name}]!`);
}

function setAccess(panel: Panel, params: Params): Outcome {
  const [database, access] = [ofUser(panel, params), params.text("access")];
  if (database) database.mysql.access = access;
  else if (!panel.isBt) raise("no such user");
  return panel.ok("设置成功");
}

function getAccess(panel: Panel, params: Params): Outcome {
  const mysql = ofUser(panel, params)?.mysql;
  const permission = mysql?.userExists ? mysql.access : "127.0.0.1";
  return { status: true, msg: panel.isBt ? permission : { permission, ssl: "" } };
}

function deleteDatabase(panel: Panel, params: Params): Outcome {
  const { state } = panel;
  const [id, name] = [params.id(), params.text("name")];
  const database = state.databases.find((row) => row.id === id);
  if (!database) return panel.err(`数据库[${name}]不存在`, `Database [${name}] does not exist!`);
  removeWhere(state.databases, (row) => row === database);
  if (state.databaseRecycleBin) state.recycledDatabases.push(database.name);
  return panel.deleted();
}

export const databaseActions: Actions = {
  reads: { GetDatabaseAccess: getAccess },
  writes: {
    AddDatabase: addDatabase,
    ResDatabasePassword: resetPassword,
    SetDatabaseAccess: setAccess,
    DeleteDatabase: deleteDatabase,
  },
};
