import { z } from "zod";
import { panelicaApi, type PanelicaClient } from "../../../provider/clients/panelica";
import { flag, text, textOrEmpty } from "../../../provider/clients/replies";
import { consentToDataLoss, defineObject, ignoringCase, line, replacesLosingData } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { connectionUrls, databaseOutputsWithPassword, MYSQL_PORT } from "../../shared/database";
import { convergePassword, firstPassword, passwordArgument } from "../password";
import { domainReference, inDomain, maybeText, usernameOf } from "../places";
import { refuseIfHolding, route } from "../requests";
import { asAsked, createPrefixed, withoutOwner } from "../stored-names";

const mysqlName = line(32).regex(/^\w+$/, "may hold only letters, digits and underscores");
const user = z.object({
  id: text,
  username: text,
  database_name: textOrEmpty,
  domain_id: maybeText,
  is_primary: flag,
});
type User = z.output<typeof user>;

/** The route lists users. A database shows only in their rows, and has no id but its name. */
async function listDatabases(api: PanelicaClient, domainId: string): Promise<{ id: string; users: User[] }[]> {
  const listed = await api.list("/databases", user, { domain_id: domainId });
  const users = listed.filter(({ database_name, domain_id = domainId }) => database_name && domain_id === domainId);
  const names = new Set(users.map(({ database_name }) => database_name));
  return [...names].map((id) => ({ id, users: users.filter(({ database_name }) => database_name === id) }));
}

const refuseWithoutUser = (id: string): never =>
  refuse(`The database ${id} has no primary user to give the password to.\nOmit password.`);

const database = defineObject({
  type: "panelica:Database",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    domain: replacesLosingData(domainReference),
    /** The database's name. The panel may put a prefix before it; the output `database` has the full name. */
    name: replacesLosingData(mysqlName, { ...ignoringCase, exclusive: true }),
    /** Its primary user; by default, the same as `name`. The output of this name has any prefix. */
    username: replacesLosingData(mysqlName.optional(), { ...ignoringCase, exclusive: true }),
    /** At least 8 characters. Generated if omitted. */
    password: passwordArgument,
    /** Allows a change that replaces the database, and so loses what is in it. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: databaseOutputsWithPassword,
  parent: inDomain,
  identity: ["name"],
  memo: { name: z.string(), username: z.string() },
  compute: connectionUrls,

  async list(api, domain) {
    const databases = await listDatabases(api, domain.id);
    const owner = databases.length > 0 ? await usernameOf(api, domain.owner) : undefined;
    return databases.map(({ id, users }) => {
      const primary = users.find(({ is_primary }) => is_primary);
      const username = primary?.username;
      const aka = { name: withoutOwner(id, owner), username: withoutOwner(username ?? "", owner) };
      // A database that is made again under the same name has a new user.
      const stamp = primary?.id;
      return { id, stamp, name: id, database: id, username, primary, host: "localhost", port: MYSQL_PORT, aka };
    });
  },

  supplement: async (_api, { name, username = "", aka }, context) => ({
    aka: {
      name: [...aka.name, ...asAsked(name, "name", context)],
      username: [...aka.username, ...asAsked(username, "username", context)],
    },
  }),

  precheck(_api, live, { password }) {
    if (live && !live.primary && password) refuseWithoutUser(live.id);
  },

  create(api, { name, username = name }, run) {
    const { id } = run.parent;
    const body = { database_name: name, database_user: username, password: firstPassword(run) };
    return createPrefixed(
      () => listDatabases(api, id),
      ["id", name],
      () => api.send("POST", route`/domains/${id}/databases`, { body }),
    );
  },

  async converge(api, { id, primary }, _wanted, run) {
    if (primary) await convergePassword(api, route`/mysql-users/${primary.id}`, run);
    else if (run.wanted.password) refuseWithoutUser(id);
  },

  async delete(api, { id }, { parent }) {
    const { users = [] } = (await listDatabases(api, parent.id)).find((listed) => listed.id === id) ?? {};
    const others = users.filter(({ is_primary }) => !is_primary);
    refuseIfHolding(
      `The database ${id}`,
      others.map(({ username }) => `MySQL user ${username}`),
    );
    await api.send("DELETE", route`/domains/${parent.id}/databases`, { query: { database_name: id } });
  },
});

/**
 * A MySQL database and its primary user. The API names no host, so `host` is `localhost`, as the domain's own sites
 * see it. Deleting it is refused while it has other users.
 *
 * @example
 * ```ts
 * const db = new panelica.Database("shop", { domain: "example.com", name: "shop" });
 * export const databaseUrl = db.url;
 * ```
 *
 * @importId `example.com/shop`: the domain, then the database's name or id.
 */
export class Database extends resourceClass(database) {}
export type DatabaseArgs = ArgsOf<typeof database>;
