import { insert, where } from "../../core/records";
import { json } from "../../core/simulator";
import { randomText } from "../../core/text";
import {
  type Call,
  childOf,
  crash,
  fail,
  isPelican,
  isUpstream,
  type Item,
  listOf,
  type Routes,
  vendorOnly,
} from "./call";
import { gapAfterCheck } from "./race";
import type { Database } from "./state";
import { throttleCreate } from "./throttle";
import { invalid, validate } from "./validation";

function databaseOf(call: Call): Database {
  return childOf(call, (server) => server.databases);
}

/** Always holds characters that a URL must encode. */
function newPassword(): string {
  return `${randomText(7)}@${randomText(7)}+${randomText(4)}${randomText(1, "!=.^")}${randomText(3)}`;
}

function databaseItem({ panel }: Call, database: Database, withPassword: boolean, isNew = false): Item {
  const { id, name, username, password, remote } = database;
  const secret =
    panel.dialect.databasePassword === "attribute"
      ? { password }
      : { relationships: { password: { object: "database_password", attributes: { password } } } };
  const host = { address: "na01-sql.pebblehost.invalid", port: 3306 };
  return {
    object: "server_database",
    attributes: {
      id: isPelican(panel) ? Number(id) || id : id,
      host,
      name,
      username,
      connections_from: remote,
      max_connections: isUpstream(panel) && !isNew ? 0 : null,
      ...(withPassword && secret),
    },
  };
}

export const databaseRoutes: Routes = {
  "GET ~/databases": (call) => {
    const asked = call.query.get("include")?.split(",").includes("password") ?? false;
    const withPassword = asked && call.panel.dialect.databasePassword !== "neverInList";
    return json(listOf(where(call.server.databases).map((database) => databaseItem(call, database, withPassword))));
  },
  "POST ~/databases": async (call) => {
    const { panel, server, body } = call;
    throttleCreate(call, "database");
    validate(body, { database: "required|alpha_dash|min:3|max:48", remote: "required|string|regex:/^[\\w\\-/.%:]+$/" });
    if (server.databasesOff) crash("DatabaseClientFeatureNotEnabledException");
    if (server.databases.size >= (server.limits.databases ?? Infinity)) {
      const detail = "Operation aborted: creating a new database would put this server over the defined limit.";
      fail(400, "TooManyDatabasesException", detail);
    }
    await gapAfterCheck(panel);
    // Cut without a word, so two long names can collide.
    const name = `${panel.dialect.databasePrefix}${server.internalId}_${String(body.database)}`.slice(0, 48);
    if (where(server.databases, (other) => other.name.toLowerCase() === name.toLowerCase()).length > 0) {
      if (panel.dialect.duplicateDatabaseStatus === 400) {
        fail(400, "DuplicateDatabaseNameException", "A database with that name already exists for this server.");
      }
      const detail = "The database name you have selected is already in use by this server.";
      invalid({ field: "database", rule: "unique", detail });
    }
    const database = insert(server.databases, {
      id: isPelican(panel) ? String(panel.nextId()) : randomText(8),
      name,
      username: `u${server.internalId}_${randomText(10)}`,
      password: newPassword(),
      remote: String(body.remote),
      rotations: 0,
    });
    return json(databaseItem(call, database, true, true));
  },
  "POST ~/databases/{id}/rotate-password": (call) => {
    const database = databaseOf(call);
    database.password = newPassword();
    database.rotations += 1;
    return json(databaseItem(call, database, true));
  },
  "DELETE ~/databases/{id}": (call) => {
    call.server.databases.delete(databaseOf(call).id);
  },
  ...vendorOnly({
    "POST ~/databases/{id}/export": (call) => ({
      status: 200,
      headers: { "content-type": "application/sql" },
      body: databaseOf(call).dump ?? "",
    }),
    "POST ~/databases/{id}/import": (call) => {
      databaseOf(call).dump = call.request.body.toString();
    },
  }),
};
