// What LunaNode says of mail domains, mailboxes and aliases.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { isRecord, text, textOrEmpty } from "../../../provider/clients/replies";
import { type Parent, parsedBy, type Place, reference } from "../../../provider/declaration";
import { domainOrId, hostName, leniently } from "../../../provider/dns/names";
import { unescapeHtml } from "../../../provider/text/html";
import { localPart } from "../../shared/addresses";

export const CATCH_ALL = "*";

type Named = Pick<Place, "id" | "name">;

export interface ListedMailbox {
  id: string;
  username: string;
  address: string;
}

export interface ListedAlias {
  id: string;
  source: string;
  destination: string;
}

/** The items sit beside `success`, under keys that may be positions, ids or names. */
function topLevelItems<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  const items = (reply: unknown): unknown =>
    isRecord(reply) ? Object.values(reply).filter((value) => typeof value === "object") : reply;
  return z.preprocess(items, z.array(item));
}

const address = textOrEmpty.transform((value) => unescapeHtml(value).trim().toLowerCase());
const domainRows = topLevelItems(z.object({ id: text, name: text.transform((name) => leniently(hostName, name)) }));
const mailboxRows = topLevelItems(z.object({ id: text, email: address.pipe(z.string().min(1)) }));
const aliasRows = topLevelItems(z.object({ id: text, source: address, destination: address.pipe(z.string().min(1)) }));

export const emailDomains: Parent<LunanodeClient, Named> = {
  noun: "e-mail domain",
  type: "lunanode:EmailDomain",
  list: (api) => api.send("email/domain-list", {}, domainRows),
};

export const inEmailDomain = { argument: "domain", is: emailDomains } as const;
export const domainReference = reference.pipe(parsedBy(domainOrId));

export async function listMailboxes(api: LunanodeClient, domain: Named): Promise<ListedMailbox[]> {
  const rows = await api.send("email/user-list", { domain_id: domain.id }, mailboxRows);
  return rows.map(({ id, email }) => ({
    id,
    username: localPart(email),
    address: `${localPart(email)}@${domain.name}`,
  }));
}

export async function listAliases(api: LunanodeClient, domain: Named): Promise<ListedAlias[]> {
  const rows = await api.send("email/alias-list", { domain_id: domain.id }, aliasRows);
  return rows.map((row) => ({ ...row, source: localPart(row.source) || CATCH_ALL }));
}
