import { lunanodeApi } from "../../../provider/clients/lunanode";
import { consentToDataLoss, defineObject, parsedBy, replacesLosingData } from "../../../provider/declaration";
import { domainName } from "../../../provider/dns/names";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { firstFew } from "../../../provider/text/lists";
import { idUnder, listOnceSettled } from "../shared";
import { emailDomains, listAliases, listMailboxes } from "./reading";

const emailDomain = defineObject({
  type: "lunanode:EmailDomain",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** Such as `example.com`. */
    name: replacesLosingData(parsedBy(domainName)),
    /** Allows a change that replaces the domain. Each of its mailboxes needs its own consent. */
    allowDataLoss: consentToDataLoss(),
  },
  identity: ["name"],

  list: emailDomains.list,

  create: (api, { name }) => api.send("email/domain-add", { name }, idUnder("domain_id")),

  async delete(api, domain) {
    const contents = await listOnceSettled(async () => [
      ...(await listMailboxes(api, domain)).map(({ address }) => `mailbox ${address}`),
      ...(await listAliases(api, domain)).map(({ source }) => `alias ${source}@${domain.name}`),
    ]);
    if (contents.length > 0) {
      refuse(
        `The e-mail domain ${domain.name} was not deleted, because LunaNode would also delete: ${firstFew(contents)}.\n` +
          "Delete those first. If this program makes them, give them this resource's name output, so that they go before it.",
      );
    }
    await api.send("email/domain-remove", { domain_id: domain.id });
  },
});

/**
 * A domain whose mail LunaNode hosts. It writes no DNS record, and is not deleted while it has a mailbox or an alias.
 *
 * @example
 * ```ts
 * new lunanode.EmailDomain("main", { name: "example.com" });
 * ```
 *
 * @importId `example.com`: the domain's name or id.
 */
export class EmailDomain extends resourceClass(emailDomain) {}
export type EmailDomainArgs = ArgsOf<typeof emailDomain>;
