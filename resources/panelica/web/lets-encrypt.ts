import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { defineSetting, derived, replaces } from "../../../provider/declaration";
import { isKind, outcomeUnknown } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { domainReference, inDomain } from "../places";
import { lackingIf, route } from "../requests";

const ISSUE_SECONDS = 300;
const sslStatus = z.object({ has_ssl: z.boolean() });

const letsEncrypt = defineSetting({
  type: "panelica:LetsEncrypt",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. Its DNS must point at the server. */
    domain: replaces(domainReference),
    /** Whether the panel says that the domain has a certificate. It tells no issuer and no expiry. */
    issued: derived<boolean>(),
  },
  parent: inDomain,
  identity: [],

  review: (args) => void (args.issued = true),
  describe: () => ({
    deletion: { loss: "nothing", note: "The certificate stays: the panel's API cannot remove one." },
  }),

  async list(api, domain) {
    const { has_ssl } = await api
      .send("GET", route`/ssl/domains/${domain.id}`, {}, sslStatus)
      .catch(lackingIf(403, "certificates, which this key or plan may not read"));
    return [{ id: "certificate", issued: has_ssl, vendorCreated: !has_ssl }];
  },

  async converge(api, { issued }, _wanted, run) {
    if (issued) return;
    let lostReplyNote = "";
    // Let's Encrypt limits orders, so one whose reply is lost is waited for, and not placed again.
    await api.send("POST", route`/ssl/domains/${run.parent.id}/issue`).catch((error: unknown) => {
      if (outcomeUnknown(error)) lostReplyNote = "The panel's reply was lost, so the order may not have reached it.\n";
      else if (!isKind(error, "refused") || error.details.status !== 409) throw error;
    });
    await run.until(`the certificate of ${run.parent.name}`, (live) => live.issued, {
      seconds: ISSUE_SECONDS,
      advice:
        `${lostReplyNote}The panel tells no reason. Most often ${run.parent.name} does not point at this server yet, or port 80 is closed.\n` +
        "Put that right before you run `pulumi up` again: Let's Encrypt allows only a few failures an hour.",
    });
  },

  async restore(_api, { issued }, { parent, progress }) {
    if (issued) progress(`the certificate of ${parent.name} stays: the panel's API cannot remove one`);
  },
});

/**
 * Makes sure that a domain has a certificate, and orders one only if it has none. Destroy leaves it in place.
 *
 * @example
 * ```ts
 * new panelica.LetsEncrypt("shop", { domain: "example.com" });
 * ```
 *
 * @importId `example.com/certificate`: the domain, then the word `certificate`.
 */
export class LetsEncrypt extends resourceClass(letsEncrypt) {}
export type LetsEncryptArgs = ArgsOf<typeof letsEncrypt>;
