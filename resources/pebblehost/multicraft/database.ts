import { z } from "zod";
import { multicraftApi } from "../../../provider/clients/multicraft";
import {
  consentToDataLoss,
  defineObject,
  ignoringCase,
  inPlace,
  line,
  replacesLosingData,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { chosenPassword, connectionUrls, databaseOutputs, generatePassword } from "../../shared/database";
import { behindPrefix } from "../naming";
import { listDatabases } from "./database-reading";
import { onServer, serverHoldingData } from "./server";

const database = defineObject({
  type: "pebblehost/multicraft:Database",
  api: multicraftApi,
  evidence: "inferred",
  inputs: {
    /** The server's number, such as `123456`, or its name. */
    server: serverHoldingData,
    /** Letters, digits, `-` and `_`. PebbleHost adds a prefix, and stock Multicraft picks a name of its own, so that a change does nothing there. */
    name: replacesLosingData(line(47).regex(/^[\w-]*$/, "must hold only letters, digits, - and _"), ignoringCase),
    /** The user's password. If omitted, one is generated. Stock Multicraft always picks its own. */
    password: inPlace(chosenPassword().optional(), { secret: true }),
    /** Allows a change that replaces the database, and so loses what is in it. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: databaseOutputs,
  parent: onServer,
  identity: ["name"],
  memo: { panelPicksPassword: z.boolean() },

  list: listDatabases,

  // `discover` needs a name to declare, and stock Multicraft ignores the name, so any will do.
  supplement: async (_api, { name, database }, { wanted }) => ({ name: name ?? (wanted.name ? undefined : database) }),

  replacement({ id, prior: { database = "" }, changed }) {
    const [serverId, ownId] = id.split("/");
    // A database without an id of its own is the only one that the server can have.
    if (serverId !== ownId || changed.includes("server")) return undefined;
    return behindPrefix(database).prefixKnown ? "deletesFirst" : "needless";
  },

  compute: connectionUrls,

  async create(api, { name, password = generatePassword() }, { parent, learn }) {
    learn({ password });
    await api.send("createDatabase", { server_id: parent.id, name, password });
  },

  async converge(api, live, { password }, run) {
    if (run.phase === "adopt" && (live.password ?? password) === undefined) {
      run.progress("the panel does not show this database's password. After this run, declare a new one");
    }
    if (!run.changed("password")) return;
    let actual = live.password;
    // A panel that ignores our password makes up another with each request, which would lock the plugins out.
    if (run.phase !== "create" && !run.memo.panelPicksPassword) {
      await api.send("changeDatabasePassword", { server_id: run.parent.id, database_id: live.id, password });
      run.learn({ password });
      actual = (await run.reread()).password ?? password;
    }
    if (actual === password) return;
    run.memo.panelPicksPassword = true;
    run.learn({ password: actual });
    refuse(
      "This panel picks the database's password itself, as stock Multicraft does.\n" +
        "Remove the password argument, and read the password from the resource's output.",
    );
  },

  delete: (api, { id }, { parent }) => api.send("deleteDatabase", { server_id: parent.id, database_id: id }),
});

/**
 * A MySQL database and its user, on a Multicraft server. Deleting it drops the data.
 *
 * @example
 * ```ts
 * const db = new pebblehost.multicraft.Database("stats", { server: 123456, name: "stats" });
 * export const databaseUrl = db.url;
 * ```
 *
 * @importId `123456/stats`: the server, then the database's name or id.
 */
export class Database extends resourceClass(database) {}
export type DatabaseArgs = ArgsOf<typeof database>;
