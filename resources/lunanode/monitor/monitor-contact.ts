import { lunanodeApi } from "../../../provider/clients/lunanode";
import { defineObject, line, oneOf, replaces } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { idUnder } from "../shared";
import { dropAlertsTo } from "./alerts";
import { DOCUMENTED_SMS, listContacts } from "./contacts";

const isUrl = (address: string): boolean => /^https?:\/\/[^\s/]\S*$/i.test(address) && URL.canParse(address);

const phone = {
  fits: (address: string) => /^\+?\d{7,15}$/.test(address),
  expected: "a phone number with its country code and no spaces, such as +14165550123",
};
const ADDRESSES = {
  email: {
    fits: (address: string) => /^[^\s@,;:<>/]+@[^\s@,;:<>/.]+(\.[^\s@,;:<>/.]+)+$/.test(address),
    expected: "one e-mail address, such as ops@example.com",
  },
  http: { fits: isUrl, expected: "a URL that starts with https:// or http://" },
  sms: phone,
  voice: phone,
};

/** A refusal may also come as a 400 or 422 page. After any other failure the contact may exist, so nothing more is sent. */
function wasTurnedDown(error: unknown): boolean {
  if (!isKind(error, "refused", "garbled")) return false;
  return error.kind === "refused" || [400, 422].includes(error.details.status ?? 0);
}

const monitorContact = defineObject({
  type: "lunanode:MonitorContact",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** How it is told. `http` is a form POST. LunaNode charges for `sms` and `voice`, and does not document adding `voice`. */
    type: replaces(oneOf("email", "http", "sms", "voice")),
    /** The e-mail address, the URL, or a phone number such as `+14165550123`. A URL may hold a token. */
    address: replaces(line(512), {
      secret: true,
      normalize: (address) => (isUrl(address) ? address : address.toLowerCase().replace(/^\+(?=\d+$)/, "")),
    }),
  },
  identity: ["type", "address"],

  review({ type, address }, { problem }) {
    if (!type || !address || ADDRESSES[type].fits(address)) return;
    problem("address", `must be ${ADDRESSES[type].expected}, since type is "${type}"`);
  },

  list: listContacts,

  async create(api, { type, address }) {
    const add = (as: string): Promise<string | undefined> =>
      api.send("monitor/contact-add", { type: as, rel: address }, idUnder("contact_id"));
    if (type !== "sms") return add(type);
    try {
      return await add(DOCUMENTED_SMS);
    } catch (error) {
      if (!wasTurnedDown(error)) throw error;
      return add(type);
    }
  },

  async delete(api, { id }) {
    await dropAlertsTo(api, id);
    await api.send("monitor/contact-remove", { contact_id: id });
  },
});

/**
 * Someone or something that LunaNode's monitoring can alert. Give its id to a check's `contactIds`. LunaNode cannot edit
 * one, so any change replaces it.
 *
 * @example
 * ```ts
 * new lunanode.MonitorContact("ops", { type: "email", address: "ops@example.net" });
 * ```
 *
 * @importId `<id>`: LunaNode's id for the contact.
 */
export class MonitorContact extends resourceClass(monitorContact) {}
export type MonitorContactArgs = ArgsOf<typeof monitorContact>;
