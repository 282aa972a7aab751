// A domain's DKIM key, and the DNS records that publish it.
import { z } from "zod";
import type { PanelicaClient } from "../../../provider/clients/panelica";
import { textOrEmpty } from "../../../provider/clients/replies";
import { lackedBy } from "../../../provider/errors";
import type { ZoneRecord } from "../dns/zone";
import { lackingIf, route } from "../requests";

export interface Signing {
  enabled: boolean;
  publicKey: string;
}

const deliverability = z.object({ dkim: z.object({ enabled: z.boolean(), public_key: textOrEmpty }) });

export async function readSigning(api: PanelicaClient, domainId: string): Promise<Signing> {
  const { dkim } = await api
    .send("GET", route`/domains/${domainId}/email-deliverability`, {}, deliverability)
    .catch(lackingIf(404, "DKIM, which this panel's API is too old for"));
  return { enabled: dkim.enabled, publicKey: dkim.public_key };
}

const isKeyRecord = ({ type, name }: ZoneRecord): boolean => type === "TXT" && name.endsWith("._domainkey");

/** The panel may give the key bare, as PEM, or as a whole record. Its selector is not known. */
export function publishes(record: ZoneRecord, publicKey: string): boolean {
  const squeezed = (text: string): string => text.replace(/-----[A-Z ]+-----|[\s"]/g, "");
  const key = /(?:^|;)p=([^;]+)/.exec(squeezed(record.value))?.[1];
  return isKeyRecord(record) && key !== undefined && squeezed(publicKey).includes(key);
}

/** Drops the record that publishes the panel's own DKIM key, because the panel created it. */
export async function withoutOwnKey(
  api: PanelicaClient,
  domainId: string,
  records: ZoneRecord[],
): Promise<ZoneRecord[]> {
  if (!records.some(isKeyRecord)) return records;
  try {
    const { publicKey } = await readSigning(api, domainId);
    return records.filter((record) => !publishes(record, publicKey));
  } catch (error) {
    if (!lackedBy(error)) throw error;
    return records;
  }
}
