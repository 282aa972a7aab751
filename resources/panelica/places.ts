// Accounts and domains, in which everything else lives.
import { z } from "zod";
import type { PanelicaClient } from "../../provider/clients/panelica";
import { text, textOrEmpty } from "../../provider/clients/replies";
import { type Parent, parsedBy, type Place, reference } from "../../provider/declaration";
import { domainOrId, hostName, leniently } from "../../provider/dns/names";
import { isKind, refuse } from "../../provider/errors";
import { suggest } from "../../provider/text/suggest";

/** A text field that some panels omit. */
export const maybeText = text.nullish().transform((value) => value ?? undefined);

export const isId = (typed: string): boolean => /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(typed);

/** The id of an account or a plan that is given by name or id. */
export async function idOf(noun: string, typed: string, list: () => Promise<Place[]>): Promise<string> {
  if (isId(typed)) return typed;
  const all = await list();
  const ids = all
    .filter(({ id, name }) => id === typed || name.toLowerCase() === typed.toLowerCase())
    .map(({ id }) => id);
  if (ids.length > 1) refuse(`Panelica has more than one ${noun} "${typed}". Give one of the ids ${ids.join(", ")}.`);
  const names = all.map(({ name }) => name);
  const advice = "If this program makes it, pass that resource's id, so that it is made first.";
  return ids[0] ?? refuse(`Panelica has no ${noun} "${typed}". ${suggest(typed, names)}\n${advice}`);
}

const accountRow = z
  .object({ id: text, username: text, plan_id: maybeText })
  .transform(({ id, username, plan_id }) => ({ id, name: username, planId: plan_id }));

export const accounts: Parent<PanelicaClient, z.output<typeof accountRow>> = {
  noun: "account",
  type: "panelica:Account",
  list: (api) => api.list("/accounts", accountRow),
};

/** Usernames never change, so accounts are listed only for an unseen id. The API key may not be allowed to list. */
export async function usernameOf(api: PanelicaClient, id: string | undefined): Promise<string | undefined> {
  if (id === undefined) return undefined;
  const known = await api.remember("usernames", async () => new Map<string, string | undefined>());
  if (!known.has(id)) {
    const listed = await accounts.list(api).catch((error: unknown): Place[] => {
      if (isKind(error, "refused") && error.details.status === 403) return [];
      throw error;
    });
    for (const account of listed) known.set(account.id, account.name);
    if (!known.has(id)) known.set(id, undefined);
  }
  return known.get(id);
}

export interface DomainPlace {
  id: string;
  name: string;
  /** The id of the domain's account. Some panels do not list this field or the next two. */
  owner: string | undefined;
  php: string | undefined;
  webServer: string | undefined;
}

export const domainRow: z.ZodType<DomainPlace> = z
  .object({
    id: text,
    domain_name: textOrEmpty,
    name: textOrEmpty,
    domain: textOrEmpty,
    user_id: maybeText,
    php_version: maybeText,
    web_server: maybeText,
  })
  .transform((row) => ({
    id: row.id,
    name: leniently(hostName, row.domain_name || row.name || row.domain),
    owner: row.user_id,
    php: row.php_version,
    webServer: row.web_server,
  }))
  .refine(({ name }) => name !== "", "has no domain_name");

export const domains: Parent<PanelicaClient, DomainPlace> = {
  noun: "domain",
  type: "panelica:Domain",
  list: (api) => api.list("/domains", domainRow),
};

export const domainReference = reference.pipe(parsedBy(domainOrId));

/** The `parent` of the resources that belong to one domain. */
export const inDomain = { argument: "domain", is: domains } as const;
