import { lunanodeApi } from "../../../provider/clients/lunanode";
import { defineObject, replaces } from "../../../provider/declaration";
import { isKind, readvised } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { addressOrCatchAll, emailAddress, foreignTo, localPart, localPartIn } from "../../shared/addresses";
import { idUnder } from "../shared";
import { CATCH_ALL, domainReference, inEmailDomain, listAliases } from "./reading";

const emailAlias = defineObject({
  type: "lunanode:EmailAlias",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** The name or id of its `EmailDomain`. */
    domain: replaces(domainReference),
    /** `sales` or `sales@example.com`. `*` catches every address that has no mailbox or alias. */
    source: replaces(addressOrCatchAll, { normalize: localPart }),
    /** The whole address that gets the mail. LunaNode may refuse one that it does not host. */
    destination: replaces(emailAddress),
  },
  parent: inEmailDomain,
  identity: ["source", "destination"],

  review({ domain, source }, { problem }) {
    const reason = foreignTo(domain, source);
    if (reason) problem("source", reason);
  },

  list: listAliases,

  precheck: (_api, _live, { source }, { parent }) => source && localPartIn(parent.name, "source", source),

  async create(api, wanted, { parent }) {
    const source = localPartIn(parent.name, "source", wanted.source);
    const params = { domain_id: parent.id, name: source === CATCH_ALL ? "" : source, target: wanted.destination };
    try {
      return await api.send("email/alias-add", params, idUnder("alias_id"));
    } catch (error) {
      if (!isKind(error, "refused")) throw error;
      const sibling = (await listAliases(api, parent)).find((alias) => alias.source === source);
      if (!sibling) throw error;
      throw readvised(
        error,
        `${source}@${parent.name} goes to ${sibling.destination} already, and LunaNode may allow one destination only.\n` +
          "To change where it goes, set deleteBeforeReplace: true on the resource.",
      );
    }
  },

  delete: (api, { id }, { parent }) => api.send("email/alias-remove", { domain_id: parent.id, alias_id: id }),
});

/**
 * Forwards one address, or all unknown ones, to a mailbox. A change adds the new alias before it removes the old.
 *
 * @example
 * ```ts
 * const mail = new lunanode.EmailDomain("main", { name: "example.com" });
 * const info = new lunanode.Mailbox("info", { domain: mail.name, username: "info" });
 * new lunanode.EmailAlias("sales", { domain: mail.name, source: "sales", destination: info.address });
 * ```
 *
 * @importId `example.com/<id>`: the domain, then LunaNode's id for the alias.
 */
export class EmailAlias extends resourceClass(emailAlias) {}
export type EmailAliasArgs = ArgsOf<typeof emailAlias>;
