// Lists things that have no resource in this library, but that the panel deletes with their account or domain.
import { z } from "zod";
import type { PanelicaClient } from "../../provider/clients/panelica";
import type { Params } from "../../provider/clients/client";
import { text } from "../../provider/clients/replies";
import type { Place } from "../../provider/declaration";
import { isKind } from "../../provider/errors";

const anyRow = z.looseObject({ id: text });
type Row = z.output<typeof anyRow>;

const UNPLACED = " (the panel does not say whose it is)";

/** A 404 counts as an empty list, because an older panel lacks both the route and the feature. */
function listIfServed(api: PanelicaClient, path: string, query?: Params): Promise<Row[]> {
  return api.list(path, anyRow, query).catch((error: unknown) => {
    if (isKind(error, "refused", "garbled") && error.details.status === 404) return [];
    throw error;
  });
}

const textsOf = (row: Row): string[] =>
  Object.values(row).flatMap((value) => (typeof value === "string" ? [value.toLowerCase()] : []));

const labelOf = (row: Row, ...keys: string[]): string => String(keys.map((key) => row[key]).find(Boolean) ?? row.id);

/** Names the rows that may be ours. Their format is unknown, so a row without an owner field counts too. */
function describe(rows: Row[], noun: string, ownerKey: RegExp, isOurs: (text: string) => boolean): string[] {
  return rows.flatMap((row) => {
    const name = `${noun} ${labelOf(row, "email", "address", "list_name", "username", "name")}`;
    const owners = Object.fromEntries(Object.entries(row).filter(([key, value]) => value && ownerKey.test(key)));
    const clues = textsOf({ ...owners, id: "" }).filter(Boolean);
    if (clues.length === 0) return [name + UNPLACED];
    return clues.some(isOurs) ? [name] : [];
  });
}

export async function mailingListsOf(api: PanelicaClient, { id, name }: Pick<Place, "id" | "name">): Promise<string[]> {
  const isOurs = (clue: string): boolean => [id, name, `lists.${name}`].includes(clue.replace(/.*@/, ""));
  return describe(
    await listIfServed(api, "/mailing-lists"),
    "mailing list",
    /domain|^(list_)?(email|address)$/,
    isOurs,
  );
}

export async function sshUsersOf(api: PanelicaClient, accountId: string, username: string): Promise<string[]> {
  const isOurs = (clue: string): boolean => clue === accountId || clue === username;
  return describe(await listIfServed(api, "/ssh-users"), "SSH user", /^(user_id|account|owner)/, isOurs);
}

/** The account's WordPress sites, or only the sites on `domain`. */
export async function wordpressSitesOf(api: PanelicaClient, accountId: string, domain?: string): Promise<string[]> {
  const hostOf = (url: string): string => URL.parse(url.includes("://") ? url : `http://${url}`)?.hostname ?? "";
  return (await listIfServed(api, "/wordpress", { account_id: accountId }))
    .map((row) => labelOf(row, "site_url"))
    .filter((url) => domain === undefined || [domain, `www.${domain}`].includes(hostOf(url)))
    .map((url) => `WordPress site ${url}`);
}
