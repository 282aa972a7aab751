// What the panel deletes along with a domain.
import { z } from "zod";
import type { PanelicaClient } from "../../../provider/clients/panelica";
import { text } from "../../../provider/clients/replies";
import { listRecords } from "../dns/zone";
import { withoutOwnKey } from "../mail/signing-key";
import { type DomainPlace, maybeText } from "../places";
import { route } from "../requests";
import { mailingListsOf, wordpressSitesOf } from "../unmanaged";

const row = z.looseObject({ id: text, domain_id: maybeText });
const placed = row.refine(({ domain_id }) => domain_id !== undefined, "has no domain_id");

/** Describes everything under the domain. `firstRecords` are the ids of the DNS records that it was created with. */
export async function contentsOf(api: PanelicaClient, domain: DomainPlace, firstRecords: string[]): Promise<string[]> {
  const { id } = domain;
  const found: string[] = [];
  const note = (noun: string, key: string, rows: z.output<typeof row>[]): void => {
    found.push(...rows.map((item) => `${noun} ${String(item[key] ?? item.id)}`));
  };
  const under = (list: string): Promise<z.output<typeof row>[]> => api.list(route`/domains/${id}/${list}`, row);
  const among = async (list: string, shape = row): Promise<z.output<typeof row>[]> =>
    (await api.list(list, shape)).filter(({ domain_id }) => domain_id === id);

  note("mailbox", "email", await among("/email-accounts", placed));
  const users = await api.list("/databases", row, { domain_id: id });
  note(
    "database",
    "database_name",
    users.filter(({ domain_id = id }) => domain_id === id),
  );
  note("subdomain", "subdomain_name", await under("subdomains"));
  note("forwarder", "source_email", await under("email-forwarders"));
  note("redirect", "source_path", await under("redirects"));
  note("cron job", "task_name", await among("/cron-jobs", placed));
  note("FTP account", "ftp_username", await among("/ftp-accounts"));
  found.push(...(await mailingListsOf(api, domain)));
  if (domain.owner) found.push(...(await wordpressSitesOf(api, domain.owner, domain.name)));
  const added = (await listRecords(api, domain)).filter(
    (record) => !record.vendorCreated && !firstRecords.includes(record.id),
  );
  const records = await withoutOwnKey(api, id, added);
  return [...new Set(found), ...records.map(({ type, fqdn }) => `${type} record ${fqdn}`)];
}
