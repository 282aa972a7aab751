// A domain's DKIM key, and the DNS records that publish it.
import { z } from "zod";
import type { PanelicaClient } from "../../../provider/clients/panelica";
import { textOrEmpty } from "../../../provider/clients/replies";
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

export const isKeyRecord = ({ type, name }: ZoneRecord): boolean => type === "TXT" && name.endsWith("._domainkey");

/** The panel may give the key bare, as PEM, or as a whole record. Its selector is not known. */
export function publishes(record: ZoneRecord, publicKey: string): boolean {
  const squeezed = (text: string): string => text.replace(/-----[A-Z ]+-----|[\s"]/g, "");
  const key = /(?:^|;)p=([^;]+)/.exec(squeezed(record.value))?.[1];
  return isKeyRecord(record) && key !== undefined && squeezed(publicKey).includes(key);
}
