// The DNS zone that comes with each domain.
import { z } from "zod";
import type { PanelicaClient } from "../../../provider/clients/panelica";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import type { Place } from "../../../provider/declaration";
import { readRecord, type RecordReading } from "../../../provider/dns/records";
import { route } from "../requests";

export type ZoneRecord = RecordReading & { id: string; ttl: number | undefined; vendorCreated?: boolean };

const SERVICES = ["@", "www", "mail", "webmail", "ftp", "ns1", "ns2"];

const row = z.object({
  id: text,
  type: text,
  name: textOrEmpty,
  content: text,
  ttl: optionalNumber,
  priority: optionalNumber,
});

export function recordRow(zone: string): z.ZodType<ZoneRecord> {
  return row.transform(({ id, ttl, content, ...rest }) => ({
    id,
    ttl,
    ...readRecord({ ...rest, value: content }, zone),
  }));
}

/** No field says which records the panel wrote, so they are recognised by what they say. */
function looksVendorCreated({ name, type, value }: ZoneRecord, zone: string, records: ZoneRecord[]): boolean {
  if (type === "A" || type === "AAAA") {
    const server = records.find((other) => other.type === type && other.name === "@");
    return SERVICES.includes(name) && value === server?.value;
  }
  const vendorDefault: Record<string, boolean> = {
    SOA: true,
    NS: true,
    MX: value === `mail.${zone}`,
    TXT: /^v=spf1 (?!.*include:)/.test(value),
  };
  return name === "@" && vendorDefault[type] === true;
}

export async function listRecords(api: PanelicaClient, zone: Pick<Place, "id" | "name">): Promise<ZoneRecord[]> {
  const records = await api.list(route`/dns/zones/${zone.id}/records`, recordRow(zone.name));
  return records.map((record) => ({ ...record, vendorCreated: looksVendorCreated(record, zone.name, records) }));
}

/** Each change rewrites the whole zone, so two at once could lose one. */
export function aloneInZone<T>(
  run: { parent: Place; exclusively(key: string, task: () => Promise<T>): Promise<T> },
  write: () => Promise<T>,
): Promise<T> {
  return run.exclusively(`zone ${run.parent.id}`, write);
}
