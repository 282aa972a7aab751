// An alert ties one check to one contact. No reply of these actions is on record, so each likely form is read.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import { isKind, refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { unescapeHtml } from "../../../provider/text/html";
import { listUnder } from "../shared";
import { contactType, listContacts } from "./contacts";

export interface Alert {
  id: string;
  /** Nothing if the list names a contact that is gone. */
  contactId: string | undefined;
}

const alertRows = listUnder(
  "alerts",
  z
    .object({ id: textOrEmpty, alert_id: textOrEmpty, contact_id: textOrEmpty, type: textOrEmpty, data: textOrEmpty })
    .refine((row) => (row.id || row.alert_id) && (row.contact_id || row.data), "names no id or no contact"),
  { anyWrapper: true },
);
const checkIds = listUnder("checks", z.object({ id: text }));

/** An alert may name its contact only by address. If several contacts share the address, `likely` ids are preferred. */
export async function listAlerts(api: LunanodeClient, checkId: string, likely: string[] = []): Promise<Alert[]> {
  const rows = await api.send("monitor/alert-list", { check_id: checkId }, alertRows);
  const contacts = rows.every((row) => row.contact_id) ? [] : await listContacts(api);
  const taken = new Set<string>();
  return rows.map((row) => {
    const id = row.alert_id || row.id;
    if (row.contact_id) return { id, contactId: row.contact_id };
    const sameAddress = contacts.filter(({ address }) => address === unescapeHtml(row.data).trim());
    const sameType = sameAddress.filter(({ type }) => type === contactType(row.type));
    const alike = (sameType.length > 0 ? sameType : sameAddress).map((contact) => contact.id);
    const contactId = alike.find((candidate) => likely.includes(candidate) && !taken.has(candidate)) ?? alike[0];
    if (contactId) taken.add(contactId);
    return { id, contactId };
  });
}

export async function requireContacts(api: LunanodeClient, contactIds: string[]): Promise<void> {
  if (contactIds.length === 0) return;
  const contacts = await listContacts(api);
  const missing = contactIds.filter((id) => !contacts.some((contact) => contact.id === id));
  if (missing.length === 0) return;
  refuse(`LunaNode has no contact with the id ${missing.join(" or ")}.\nGive contactIds the id of a MonitorContact.`);
}

const removeAlert = (api: LunanodeClient, { id }: Alert): Promise<unknown> =>
  api.send("monitor/alert-remove", { alert_id: id });

/** Adds before it removes, so that a failing check always tells someone. */
export async function convergeAlerts(api: LunanodeClient, checkId: string, contactIds: string[]): Promise<void> {
  const alerts = await listAlerts(api, checkId, contactIds);
  const missing = contactIds.filter((id) => !alerts.some(({ contactId }) => contactId === id));
  await requireContacts(api, missing);
  for (const id of missing) await api.send("monitor/alert-add", { check_id: checkId, contact_id: id });
  for (const alert of alerts) if (!contactIds.includes(alert.contactId ?? "")) await removeAlert(api, alert);
}

/** Removes alerts that LunaNode might leave behind. An unreadable list must not block deleting the check or contact. */
export async function dropAlerts(api: LunanodeClient, checkId: string, contactId?: string): Promise<void> {
  try {
    for (const alert of await listAlerts(api, checkId)) {
      if (contactId === undefined || alert.contactId === contactId) await removeAlert(api, alert);
    }
  } catch (error) {
    if (!isKind(error, "shape", "refused")) throw error;
  }
}

export async function dropAlertsTo(api: LunanodeClient, contactId: string): Promise<void> {
  const checks = await api.send("monitor/check-list", {}, checkIds);
  await mapLimited(checks, 4, ({ id }) => dropAlerts(api, id, contactId));
}
