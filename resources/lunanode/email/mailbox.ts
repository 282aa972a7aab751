import { lunanodeApi } from "../../../provider/clients/lunanode";
import { consentToDataLoss, defineObject, lasting, output, replacesLosingData } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { addressInDomain, foreignTo, localPart, localPartIn } from "../../shared/addresses";
import { applyPassword, firstPassword, passwordArgument, passwordOutput } from "../../shared/password";
import { idUnder } from "../shared";
import { domainReference, inEmailDomain, listMailboxes } from "./reading";

const mailbox = defineObject({
  type: "lunanode:Mailbox",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** The name or id of its `EmailDomain`. */
    domain: replacesLosingData(domainReference),
    /** The part before the `@`. The whole address will do too. */
    username: replacesLosingData(addressInDomain, { normalize: localPart }),
    /** At least 8 characters. Generated if omitted. */
    password: passwordArgument,
    /** Allows a change that replaces the mailbox, and so loses its mail. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: {
    ...passwordOutput,
    /** The full address, which is also the login. */
    address: output<string>(lasting),
  },
  parent: inEmailDomain,
  identity: ["username"],

  review(args, { problem }) {
    const reason = foreignTo(args.domain, args.username);
    if (reason) problem("username", reason);
  },

  list: listMailboxes,

  precheck: (_api, _live, { username }, { parent }) => username && localPartIn(parent.name, "username", username),

  create(api, wanted, run) {
    const username = localPartIn(run.parent.name, "username", wanted.username);
    const params = { domain_id: run.parent.id, username, password: firstPassword(run) };
    return api.send("email/user-add", params, idUnder("user_id"));
  },

  converge: (api, { id }, _wanted, run) =>
    applyPassword(run, (password) =>
      api.send("email/user-set-password", { domain_id: run.parent.id, user_id: id, password }),
    ),

  delete: (api, { id }, { parent }) => api.send("email/user-remove", { domain_id: parent.id, user_id: id }),
});

/**
 * An e-mail account at LunaNode. Deleting it deletes its mail.
 *
 * @example
 * ```ts
 * const mail = new lunanode.EmailDomain("main", { name: "example.com" });
 * const info = new lunanode.Mailbox("info", { domain: mail.name, username: "info" });
 * export const mailPassword = info.password;
 * ```
 *
 * @importId `example.com/info`: the domain, then the mailbox's `username` or id.
 */
export class Mailbox extends resourceClass(mailbox) {}
export type MailboxArgs = ArgsOf<typeof mailbox>;
