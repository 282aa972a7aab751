import { isIP } from "node:net";
import { z } from "zod";
import { baotaApi } from "../../../provider/clients/baota";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import {
  consentToDataLoss,
  defineObject,
  inPlace,
  line,
  oneOf,
  parsedBy,
  remark,
  replacesLosingData,
  sortedSet,
} from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { unescapeHtml } from "../../../provider/text/html";
import { connectionUrls, databaseOutputsWithPassword, generatePassword, MYSQL_PORT } from "../../shared/database";
import { readTable } from "../tables";
import { panelPassword, requireChangeableTo } from "./password";

const LOCAL = "127.0.0.1";
const RESERVED = ["root", "mysql", "test", "sys", "panel_logs"];

const mysqlName = (maxLength: number): z.ZodString =>
  line(maxLength)
    .regex(/^[\w.-]+$/, "may hold only letters, digits, dots, hyphens and underscores")
    .refine((name) => !RESERVED.includes(name.toLowerCase()), `must not be one of ${RESERVED.join(", ")}`);

const hostList = (hosts: string): string =>
  sortedSet(
    hosts
      .split(/[\s,]+/)
      .filter(Boolean)
      .map((host) => (host === "localhost" ? LOCAL : host)),
  ).join();

function allowedHosts(typed: string): string {
  const hosts = hostList(typed);
  if (hosts !== "%" && !hosts.split(",").every(isIP))
    throw new Error('must be "%", or IP addresses with commas between them');
  return hosts;
}

const row = z.object({
  id: text,
  name: text,
  username: text,
  password: textOrEmpty,
  ps: textOrEmpty,
  addtime: textOrEmpty,
});
const accessReply = z.object({
  msg: z.union([z.string(), z.object({ permission: z.string() }).transform(({ permission }) => permission)]),
});

const database = defineObject({
  type: "baota:Database",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The database's name. The panel puts it in lower case. */
    name: replacesLosingData(mysqlName(64).toLowerCase()),
    /** Its one user; by default, the same as `name`. The panel drops a MySQL user of this name that it does not manage. */
    username: replacesLosingData(mysqlName(32).optional(), { exclusive: true }),
    /** Generated if omitted. aaPanel does not change it to one with any of `+ , / : = [ ] { }`. */
    password: inPlace(panelPassword.optional(), { secret: true }),
    /** `%` for anywhere, or IP addresses with commas between them. A new database admits only the server itself. */
    allowFrom: inPlace(parsedBy(allowedHosts).optional(), { vendorDefault: LOCAL }),
    /** `utf8mb4` for a new database. */
    charset: replacesLosingData(oneOf("utf8mb4", "utf8", "gbk", "big5").optional(), {
      unreadable: true,
      vendorDefault: "utf8mb4",
    }),
    /** The note in the panel's list. */
    remark: inPlace(remark().optional()),
    /** Allows a change that replaces the database, and so loses what is in it. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: databaseOutputsWithPassword,
  identity: ["name"],
  compute: connectionUrls,

  review({ name }, { given, problem }) {
    if (!given("username") && (name?.length ?? 0) > 32)
      problem("username", "is required, because name is too long to be one");
  },

  list: async (api) =>
    (await readTable(api, "databases", row)).map(({ id, name, username, password, ps, addtime }) => ({
      id,
      stamp: `${name} ${addtime}`,
      name,
      database: name,
      username,
      // The panel forgets the password of a database that it only found in MySQL.
      password: unescapeHtml(password) || undefined,
      remark: unescapeHtml(ps),
      port: MYSQL_PORT,
    })),

  async supplement(api, { username }) {
    // The row's own column is not updated when the access changes.
    const allowFrom = hostList((await api.send("database/GetDatabaseAccess", { name: username }, accessReply)).msg);
    return { allowFrom, host: allowFrom === LOCAL ? LOCAL : api.host.replace(/^\[|\]$/g, "") };
  },

  precheck: (api, live, { password }, { changed }) =>
    live && password && changed("password") && requireChangeableTo(api, password),

  async create(
    api,
    { name, username = name, password = generatePassword(), allowFrom = LOCAL, charset = "utf8mb4", remark },
    run,
  ) {
    run.learn({ password, charset });
    await api.send("database/AddDatabase", {
      name,
      db_user: username,
      password,
      address: allowFrom,
      codeing: charset,
      ps: remark || name,
      sid: 0,
    });
  },

  async converge(api, { id, name, username }, { password, allowFrom, remark }, { changed }) {
    if (password !== undefined && changed("password")) {
      await api.send("database/ResDatabasePassword", { id, name: username, data_name: name, password });
    }
    if (changed("allowFrom")) await api.send("database/SetDatabaseAccess", { name: username, access: allowFrom });
    if (changed("remark")) await api.send("data/setPs", { table: "databases", id, ps: remark });
  },

  commands: () => import("../backups/database"),

  delete: (api, { id, name }) => api.send("database/DeleteDatabase", { id, name }),
});

/**
 * A MySQL database and its user. `host` is the panel's, or `127.0.0.1` while only the server itself may connect.
 *
 * @example
 * ```ts
 * const db = new baota.Database("shop", { name: "shop" });
 * export const databaseUrl = db.url;
 * ```
 *
 * @importId `shop`: the database's name or number.
 */
export class Database extends resourceClass(database) {}
export type DatabaseArgs = ArgsOf<typeof database>;
