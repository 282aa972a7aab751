// What LunaNode says of the contacts that its monitoring can alert.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { text } from "../../../provider/clients/replies";
import { maybeEscaped } from "../../../provider/declaration";
import { listUnder } from "../shared";

/** What LunaNode's docs call `sms`. Which of the two names it takes is not known. */
export const DOCUMENTED_SMS = "sms_twilio";

export interface ListedContact {
  id: string;
  type: string;
  address: string;
  aka: { address: string[] };
}

export const contactType = (listed: string): string => listed.toLowerCase().replace(DOCUMENTED_SMS, "sms");

const storedContacts = listUnder(
  "contacts",
  z
    .object({ id: text, type: text.transform(contactType), data: text })
    .transform(({ id, type, data }) => ({ id, type, ...maybeEscaped({ address: data.trim() }) })),
);

export const listContacts = (api: LunanodeClient): Promise<ListedContact[]> =>
  api.send("monitor/contact-list", {}, storedContacts);
