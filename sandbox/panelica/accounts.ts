import { removeWhere, where } from "../core/records";
import { bind, checkChoice, checkedPassword, checkEmail, failedRule } from "./binding";
import { add, type Call, sameText, scoped } from "./call";
import { accountOf, childList, lister, ownedBy, passwordChanger, reader, suspensionRoutes } from "./common";
import { removeDomain } from "./domains";
import { conflict, created, fail, find, one } from "./replies";
import type { Account } from "./state";

const OPTIONAL = { full_name: "string", plan_id: "string", role: "string" } as const;

function check(call: Call, { email, password, role, plan_id }: Partial<Account>, self?: Account): void {
  checkEmail(call, "email", email);
  checkChoice(call, "role", role, ["USER", "RESELLER"]);
  if (password !== undefined) checkedPassword(call, password);
  if (typeof plan_id === "string") find(call, call.state.plans, "Plan", plan_id);
  if (email && where(call.state.accounts, (other) => other !== self && sameText(other.email, email)).length > 0) {
    conflict(call, "apiErrors.users.emailAlreadyExists");
  }
}

export const accountRoutes = scoped("accounts", {
  "GET /v1/accounts": lister((state) => state.accounts),
  "GET /v1/accounts/{id}": reader((state) => state.accounts, "Account"),
  "GET /v1/accounts/{id}/domains": (call) =>
    childList(
      call,
      call.state.accounts,
      "Account",
      where(call.state.domains, (domain) => domain.user_id === call.id),
    ),
  "GET /v1/accounts/{id}/emails": (call) =>
    childList(call, call.state.accounts, "Account", ownedBy(call, call.id, call.state.mailboxes)),
  "POST /v1/accounts": (call) => {
    const { accounts } = call.state;
    const { auto_username, ...sent } = bind(call, ["username", "email", "password"], {
      ...OPTIONAL,
      auto_username: "boolean",
    });
    if (!/^[a-z0-9][\w-]{0,31}$/i.test(sent.username)) failedRule(call, "username", "alphanum");
    check(call, sent);
    const isTaken = (name: string): boolean => where(accounts, (other) => sameText(other.username, name)).length > 0;
    let { username } = sent;
    for (let suffix = 1; auto_username && isTaken(username); suffix++) username = `${sent.username}${suffix}`;
    if (isTaken(username)) conflict(call, "apiErrors.users.usernameAlreadyExists");
    return created(
      call,
      add(accounts, { full_name: "", role: "USER", status: "active", plan_id: null, ...sent, username }),
      true,
    );
  },
  "PATCH /v1/accounts/{id}": (call) => {
    const account = accountOf(call);
    const sent = bind(call, [], {
      ...OPTIONAL,
      email: "string",
      password: "string",
      status: "string",
      ip_address_ids: "strings",
    });
    checkChoice(call, "status", sent.status, ["active", "suspended"]);
    check(call, sent, account);
    return one(call, Object.assign(account, sent));
  },
  "POST /v1/accounts/{id}/change-password": passwordChanger((state) => state.accounts, "Account", "new_password"),
  ...suspensionRoutes("/v1/accounts/{id}", (state) => state.accounts, "Account"),
  "DELETE /v1/accounts/{id}": (call) => {
    const { state } = call;
    const { id, role } = accountOf(call);
    if (role === "ROOT") fail(call, 403, "The root account cannot be deleted", "forbidden");
    for (const domain of where(state.domains, ({ user_id }) => user_id === id)) removeDomain(state, domain);
    removeWhere(state.ftpAccounts, ({ user_id }) => user_id === id);
    removeWhere(state.sshUsers, ({ user_id }) => user_id === id);
    removeWhere(state.wordpressSites, ({ user_id }) => user_id === id);
    state.accounts.delete(id);
  },
});
