import { removeWhere, where } from "../core/records";
import { bind, checkChoice, checkedPassword, failedRule } from "./binding";
import { add, type Call, type Handler, type Routes, scoped } from "./call";
import { checkPlan, deleter, domainOf, lister, ownedBy, passwordChanger, reader, storedName } from "./common";
import { conflict, created, many, missing, NO_SUCH_ROUTE } from "./replies";
import type { DatabaseUser, Domain } from "./state";

function checkedName(call: Call, domain: Domain, key: string, name: string): string {
  return /^\w{1,32}$/.test(name) ? storedName(call, domain.user_id, name) : failedRule(call, key, "alphanum");
}

function newLogin(
  call: Call,
  domain: Domain,
  key: string,
  name: string,
  password: string,
): Omit<DatabaseUser, "id" | "database_name" | "role" | "is_primary"> {
  const username = checkedName(call, domain, key, name);
  if (where(call.state.databaseUsers, (other) => other.username === username).length > 0) {
    conflict(call, "database user already exists");
  }
  return { domain_id: domain.id, user_id: domain.user_id, username, password: checkedPassword(call, password) };
}

function onNewerPanels(handler: Handler): Handler {
  return (call) => (call.dialect.databaseRoutes === "absent" ? NO_SUCH_ROUTE : handler(call));
}

/** Nothing says which database such a user joins. Here it is the domain's oldest. */
const createUser: Handler = (call) => {
  const { role = "readWrite", ...sent } = bind(call, ["domain_id", "username", "password"], { role: "string" });
  checkChoice(call, "role", role, ["read", "readWrite", "dbAdmin", "dbOwner"]);
  const login = newLogin(call, domainOf(call, sent.domain_id), "username", sent.username, sent.password);
  const database_name = where(call.state.databases, (row) => row.domain_id === sent.domain_id)[0]?.database_name ?? "";
  return created(call, add(call.state.databaseUsers, { ...login, database_name, role, is_primary: false }));
};

export const databaseRoutes: Routes = {
  ...scoped("domains", {
    "POST /v1/domains/{id}/databases": onNewerPanels((call) => {
      const { databases, databaseUsers } = call.state;
      const domain = domainOf(call);
      const sent = bind(call, ["database_name", "database_user", "password"], {});
      const database_name = checkedName(call, domain, "database_name", sent.database_name);
      if (where(databases, (other) => other.database_name === database_name).length > 0)
        conflict(call, "database already exists");
      const login = newLogin(call, domain, "database_user", sent.database_user, sent.password);
      checkPlan(
        call,
        domain.user_id,
        ownedBy(call, domain.user_id, databases),
        "max_databases",
        "mysql_access_enabled",
      );
      add(databases, { domain_id: domain.id, database_name });
      return created(call, add(databaseUsers, { ...login, database_name, role: "dbOwner", is_primary: true }));
    }),
    "DELETE /v1/domains/{id}/databases": onNewerPanels((call) => {
      const { databases, databaseUsers } = call.state;
      const [{ id }, name] = [domainOf(call), call.query.get("database_name")];
      const database =
        where(databases, (row) => row.domain_id === id && row.database_name === name)[0] ?? missing(call, "Database");
      databases.delete(database.id);
      removeWhere(databaseUsers, (user) => user.database_name === name);
    }),
  }),
  ...scoped("databases", {
    // It lists users, not databases.
    "GET /v1/databases": (call) => {
      const wanted = call.query.get("domain_id");
      return many(
        call,
        where(call.state.databaseUsers, (user) => !wanted || user.domain_id === wanted),
      );
    },
    "POST /v1/databases": createUser,
    "POST /v1/mysql-users": createUser,
    "GET /v1/mysql-users": lister((state) => state.databaseUsers),
    "GET /v1/mysql-users/{id}": reader((state) => state.databaseUsers, "MySQL user"),
    "POST /v1/mysql-users/{id}/change-password": passwordChanger((state) => state.databaseUsers, "MySQL user"),
    "DELETE /v1/mysql-users/{id}": deleter((state) => state.databaseUsers, "MySQL user"),
  }),
};
