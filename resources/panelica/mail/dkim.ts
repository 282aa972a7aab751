import { panelicaApi } from "../../../provider/clients/panelica";
import { defineSetting, derived, output, replaces } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { listRecords, type ZoneRecord } from "../dns/zone";
import { domainReference, inDomain } from "../places";
import { route } from "../requests";
import { publishes, readSigning } from "./signing-key";

const dkim = defineSetting({
  type: "panelica:Dkim",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    domain: replaces(domainReference),
    /** Whether the panel signs the domain's mail. */
    enabled: derived<boolean>(),
  },
  outputs: {
    /** The public key, as the panel gives it. Publish it yourself if the domain's DNS is hosted elsewhere. */
    publicKey: output<string>({ changesWith: ["enabled"] }),
  },
  parent: inDomain,
  identity: [],

  review: (args) => void (args.enabled = true),
  describe: () => ({
    deletion: { note: "Signing stops, unless it was on before. Turning it on again may make another key." },
  }),

  async list(api, domain) {
    const signing = await readSigning(api, domain.id);
    return [{ id: "dkim", ...signing, vendorCreated: !signing.enabled }];
  },

  // DKIM is enabled only if it is off, because enabling it again may replace the key.
  async converge(api, { enabled }, _wanted, { parent }) {
    if (!enabled) await api.send("POST", route`/domains/${parent.id}/dkim/enable`);
  },

  async restore(api, { enabled, publicKey }, run) {
    const { parent } = run;
    if (run.original.enabled) return run.progress(`DKIM stays on for ${parent.name}, as it was before`);
    if (enabled) await api.send("POST", route`/domains/${parent.id}/dkim/disable`);
    await run.until("signing to stop", (live) => !live.enabled, { seconds: 30 });
    // Remove the key's DNS record now. Later it could not be recognised, and would block the domain's deletion.
    await run.exclusively(`zone ${parent.id}`, async () => {
      const records = await listRecords(api, parent).catch((error: unknown): ZoneRecord[] => {
        if (!isKind(error, "refused")) throw error;
        return [];
      });
      for (const { id } of records.filter((record) => publishes(record, publicKey || (run.prior.publicKey ?? ""))))
        await api.send("DELETE", route`/dns/records/${id}`);
    });
  },
});

/**
 * Has the panel sign a domain's outgoing mail. Destroy turns that off, unless it was on before.
 *
 * @example
 * ```ts
 * const signing = new panelica.Dkim("shop", { domain: "example.com" });
 * export const dkimKey = signing.publicKey;
 * ```
 *
 * @importId `example.com/dkim`: the domain, then the word `dkim`.
 */
export class Dkim extends resourceClass(dkim) {}
export type DkimArgs = ArgsOf<typeof dkim>;
