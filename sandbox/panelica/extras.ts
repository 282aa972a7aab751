// Lists of what the API cannot make. A test puts their rows into the state.
import { where } from "../core/records";
import { type Call, type Handler, type Routes, scoped } from "./call";
import { many, NO_SUCH_ROUTE } from "./replies";

const list =
  (rows: (call: Call) => object[]): Handler =>
  (call) =>
    call.dialect.newerRoutes === "absent" ? NO_SUCH_ROUTE : many(call, rows(call));

export const extraRoutes: Routes = {
  ...scoped("email", { "GET /v1/mailing-lists": list(({ state }) => where(state.mailingLists)) }),
  ...scoped("accounts", { "GET /v1/ssh-users": list(({ state }) => where(state.sshUsers)) }),
  ...scoped("domains", {
    "GET /v1/wordpress": list(({ state, query }) =>
      where(state.wordpressSites, ({ user_id }) => user_id === query.get("account_id")).map(({ id, site_url }) => ({
        id,
        site_url,
        php_version: "8.3",
        status: "active",
      })),
    ),
  }),
};
