import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { optionalNumber, text } from "../../../provider/clients/replies";
import {
  consentToDataLoss,
  defineObject,
  inPlace,
  lasting,
  output,
  replacesLosingData,
} from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { convergePassword, firstPassword, passwordArgument, passwordOutput } from "../password";
import { domainReference, inDomain } from "../places";
import { assumeReply, patch, route } from "../requests";
import { addressInDomain, foreignTo, localPart, localPartIn } from "../../shared/addresses";

const row = z
  .object({ id: text, email: text, domain_id: text, quota_mb: optionalNumber })
  .transform(({ id, email, domain_id, quota_mb }) => ({
    id,
    domainId: domain_id,
    username: localPart(email),
    address: email.toLowerCase(),
    quotaMb: quota_mb,
  }));

const mailbox = defineObject({
  type: "panelica:Mailbox",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    domain: replacesLosingData(domainReference),
    /** `info` and `info@example.com` are the same. */
    username: replacesLosingData(addressInDomain, { normalize: localPart }),
    /** At least 8 characters. Generated if omitted. */
    password: passwordArgument,
    /** The room for mail. 0 is no limit. */
    quotaMb: inPlace(z.int().min(0).optional()),
    /** Allows a change that replaces the mailbox, and so loses its mail. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: {
    ...passwordOutput,
    /** The full address. */
    address: output<string>(lasting),
  },
  parent: inDomain,
  identity: ["username"],

  review({ domain, username }, { problem }) {
    const reason = foreignTo(domain, username);
    if (reason) problem("username", reason);
  },

  list: async (api, domain) =>
    (await api.list("/email-accounts", row)).filter(({ domainId }) => domainId === domain.id),

  precheck: (_api, _live, { username }, { parent }) => username && localPartIn(parent.name, "username", username),

  async create(api, wanted, run) {
    const username = localPartIn(run.parent.name, "username", wanted.username);
    const body = {
      domain_id: run.parent.id,
      username,
      password: firstPassword(run),
      quota_mb: wanted.quotaMb || undefined,
    };
    return assumeReply(await api.send("POST", "/email-accounts", { body }), row, run);
  },

  async converge(api, { id }, { quotaMb }, run) {
    const self = route`/email-accounts/${id}`;
    await convergePassword(api, self, run);
    // This body is not documented. The lifecycle reads the quota back, and fails if the panel ignored it.
    if (run.changed("quotaMb")) await patch(api, self, { quota_mb: quotaMb });
  },

  delete: (api, { id }) => api.send("DELETE", route`/email-accounts/${id}`),
});

/**
 * An e-mail account. Deleting it deletes its mail.
 *
 * @example
 * ```ts
 * const info = new panelica.Mailbox("info", { domain: "example.com", username: "info", quotaMb: 500 });
 * export const mailPassword = info.password;
 * ```
 *
 * @importId `example.com/info`: the domain, then the mailbox's `username` or id.
 */
export class Mailbox extends resourceClass(mailbox) {}
export type MailboxArgs = ArgsOf<typeof mailbox>;
