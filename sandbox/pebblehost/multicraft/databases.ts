import { insert, where } from "../../core/records";
import { refuse } from "../../core/refusal";
import { randomText } from "../../core/text";
import { emptyAs } from "../signed-form";
import { argument, type Call, isStock, type Methods, serverOf } from "./call";
import type { Database } from "./state";

const HOST = "na01-sql.pebblehost.invalid";
const NONE = "No database found for this server";

const isFlat = (call: Call): boolean => isStock(call) || call.panel.dialect.databaseInfo === "flat";

function databasesOf(call: Call): Database[] {
  const { id, databasesOff } = serverOf(call);
  if (databasesOff) refuse("Database access denied.");
  return where(call.panel.state.databases, ({ serverId }) => serverId === id);
}

function databaseOf(call: Call, failure = NONE): Database {
  const wanted = isStock(call) ? undefined : Number(argument(call, "database_id"));
  // Where no reply shows an id, a server has one database and any id reaches it.
  return databasesOf(call).find(({ id }) => isFlat(call) || id === wanted) ?? refuse(failure);
}

/** Stock ignores the caller's password. */
function newPassword(call: Call, failure: string): string {
  return isStock(call) ? randomText(10, "0123456789abcdef") : argument(call, "password") || refuse(failure);
}

function record(call: Call, { id, name, password }: Database): object {
  const { databaseIdKey, databasePasswordShown } = call.panel.dialect;
  return {
    ...(!isFlat(call) && { [databaseIdKey]: id }),
    host: HOST,
    name,
    username: name,
    ...((isStock(call) || databasePasswordShown) && { password }),
    link: `https://${HOST}/phpmyadmin`,
  };
}

export const databaseMethods: Methods = {
  getDatabaseInfo: (call) => {
    const { databaseInfo: form, emptyCollection } = call.panel.dialect;
    const databases = databasesOf(call);
    if (isFlat(call)) return record(call, databases[0] ?? refuse(NONE));
    const byId = Object.fromEntries(databases.map((database) => [database.id, record(call, database)]));
    const all = form === "list" || form === "wrappedList" ? Object.values(byId) : byId;
    if (form === "list" || form === "map") return databases.length > 0 ? all : undefined;
    return { Databases: databases.length > 0 ? all : emptyAs(emptyCollection) };
  },
  createDatabase: (call) => {
    const { state, dialect, nextId } = call.panel;
    const serverId = serverOf(call).id;
    const name = isStock(call) ? `mc_${serverId}` : `customer_${serverId}_${argument(call, "name")}`;
    const password = newPassword(call, "Failed to create database");
    if (!/^\w{1,63}[a-z0-9]$/i.test(name)) refuse("Failed to create database");
    if (databasesOf(call).some((other) => isFlat(call) || other.name === name)) {
      refuse("Database already exists for this server");
    }
    const database = insert(state.databases, { id: nextId.databases(), serverId, name, password });
    if (isStock(call) || dialect.createDatabaseReply === "record") return record(call, database);
    return dialect.createDatabaseReply === "id" ? { [dialect.databaseIdKey]: database.id } : undefined;
  },
  changeDatabasePassword: (call) => {
    const failure = "Failed to change database password";
    const database = databaseOf(call, isStock(call) ? failure : NONE);
    database.password = newPassword(call, failure);
    return record(call, database);
  },
  deleteDatabase: (call) => {
    call.panel.state.databases.delete(databaseOf(call).id);
  },
};
