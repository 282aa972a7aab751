import { z } from "zod";
import { panelicaApi, type PanelicaClient } from "../../../provider/clients/panelica";
import { text } from "../../../provider/clients/replies";
import {
  consentToDataLoss,
  defineObject,
  ignoringCase,
  inPlace,
  line,
  oneOf,
  reference,
  remark,
  replacesLosingData,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { emailAddress } from "../../shared/addresses";
import { convergePassword, firstPassword, passwordArgument, passwordOutput } from "../password";
import { domainRow, idOf, isId, maybeText } from "../places";
import { idIn, patch, refuseIfHolding, route } from "../requests";
import { sshUsersOf, wordpressSitesOf } from "../unmanaged";

const row = z
  .object({
    id: text,
    username: text,
    email: maybeText,
    full_name: maybeText,
    role: maybeText,
    status: maybeText,
    plan_id: maybeText,
  })
  .transform(({ id, username, email, full_name, role, status, plan_id }) => ({
    id,
    username,
    email: email?.toLowerCase(),
    fullName: full_name,
    role: role?.toLowerCase(),
    suspended: status === undefined ? undefined : /^suspended$/i.test(status),
    plan: plan_id || null,
    // The list includes the panel's own administrators. Older panels give no role.
    vendorCreated: /^(root|admin)$/i.test(role ?? username),
  }));

const planRow = z.object({ id: text, name: text });
const loginRow = z.object({ user_id: text, ftp_username: text });

const listPlans = (api: PanelicaClient): Promise<z.output<typeof planRow>[]> => api.list("/plans", planRow);

async function planId(api: PanelicaClient, plan: string | undefined): Promise<string | undefined> {
  return plan === undefined ? undefined : idOf("plan", plan, () => listPlans(api));
}

const account = defineObject({
  type: "panelica:Account",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The login name. */
    username: replacesLosingData(
      line(32)
        .toLowerCase()
        .regex(/^[a-z0-9][\w.-]*$/, "must start with a letter or digit, and hold no spaces or symbols"),
      ignoringCase,
    ),
    /** No two accounts of a panel can share one. */
    email: inPlace(emailAddress, { exclusive: true }),
    /** At least 8 characters. Generated if omitted. */
    password: passwordArgument,
    /** The owner's name. */
    fullName: inPlace(remark().optional()),
    /** The plan's name or id. */
    plan: inPlace(reference.optional(), { refersTo: "panelica:Plan", ...ignoringCase }),
    /** A new account is a `user` by default. */
    role: inPlace(oneOf("user", "reseller").optional(), { vendorDefault: "user" }),
    /** If omitted, it is left as it is, so that a billing system can suspend it. */
    suspended: inPlace(z.boolean().optional(), { vendorDefault: false }),
    /** Allows a change that replaces the account, and so loses its files. A reseller needs it to be deleted. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: passwordOutput,
  identity: ["username"],

  list: (api) => api.list("/accounts", row),

  async supplement(api, { plan }, { wanted }) {
    if (plan === null || wanted.plan === undefined || isId(wanted.plan)) return {};
    return { aka: { plan: (await listPlans(api)).filter(({ id }) => id === plan).map(({ name }) => name) } };
  },

  async precheck(api, live, { plan }, { changed }) {
    if (live?.vendorCreated)
      refuse(`${live.username} is an administrator of the panel, which an Account does not manage.`);
    if (!live || changed("plan")) await planId(api, plan);
  },

  async create(api, { username, email, fullName, plan, role = "user" }, run) {
    const details = { full_name: fullName, plan_id: await planId(api, plan), role: role.toUpperCase() };
    return idIn(
      await api.send("POST", "/accounts", { body: { username, email, password: firstPassword(run), ...details } }),
    );
  },

  async converge(api, { id }, { email, fullName, plan, role, suspended }, run) {
    const self = route`/accounts/${id}`;
    const changes = {
      ...(run.changed("email") && { email }),
      ...(run.changed("fullName") && { full_name: fullName }),
      ...(run.changed("role") && { role: role?.toUpperCase() }),
      ...(run.changed("plan") && { plan_id: await planId(api, plan) }),
    };
    if (Object.keys(changes).length > 0) await patch(api, self, changes);
    await convergePassword(api, self, run, "new_password");
    if (run.changed("suspended")) await api.send("POST", `${self}/${suspended ? "suspend" : "unsuspend"}`);
  },

  async delete(api, { id, username, role, vendorCreated }, { wanted }) {
    if (vendorCreated) refuse(`${username} is an administrator of the panel, so it was not deleted.`);
    if (role === "reseller" && !wanted.allowDataLoss) {
      refuse(
        `The reseller ${username} was not deleted: the API does not tell which accounts would go with it.\n` +
          "Check that it has none, set allowDataLoss: true, and run `pulumi up` before you delete it.",
      );
    }
    const domains = await api.list(route`/accounts/${id}/domains`, domainRow);
    const logins = await api.list("/ftp-accounts", loginRow);
    refuseIfHolding(`The account ${username}`, [
      ...domains.map(({ name }) => `domain ${name}`),
      ...logins.filter(({ user_id }) => user_id === id).map(({ ftp_username }) => `FTP account ${ftp_username}`),
      ...(await sshUsersOf(api, id, username)),
      ...(await wordpressSitesOf(api, id)),
    ]);
    await api.send("DELETE", route`/accounts/${id}`);
  },
});

/**
 * A hosting account. Deleting it deletes its files, and is refused while it has a domain, a login or a WordPress site.
 *
 * @example
 * ```ts
 * const shop = new panelica.Account("shop", { username: "shop", email: "owner@example.net" });
 * export const panelPassword = shop.password;
 * ```
 *
 * @importId `shop`: the account's username or id.
 */
export class Account extends resourceClass(account) {}
export type AccountArgs = ArgsOf<typeof account>;
