import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import { defineObject, lasting, output, replaces, setOf, sortedSet } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { domainReference, inDomain } from "../places";
import { idIn, rejectResult, route } from "../requests";
import { addressInDomain, emailAddress, foreignTo, localPart, localPartIn } from "../../shared/addresses";

const row = z
  .object({
    id: text,
    source_email: textOrEmpty,
    source: textOrEmpty,
    source_address: textOrEmpty,
    destination_emails: z.array(text).nullish(),
    destination: textOrEmpty,
  })
  .transform((held) => ({
    id: held.id,
    source: localPart(held.source_email || held.source || held.source_address),
    destinations: sortedSet(
      (held.destination_emails ?? held.destination.split(",")).map((to) => to.trim().toLowerCase()),
    ),
  }))
  .refine(({ destinations }) => !destinations.includes(""), "has no destination_emails");

const forwarder = defineObject({
  type: "panelica:Forwarder",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    domain: replaces(domainReference),
    /** The address whose mail is forwarded. `sales` and `sales@example.com` are the same. */
    source: replaces(addressInDomain, { normalize: localPart }),
    /** The addresses that get the mail, in any order. */
    destinations: replaces(setOf(emailAddress).refine((list) => list.length > 0, "must not be empty")),
  },
  outputs: {
    /** The full address of `source`. */
    address: output<string>(lasting),
  },
  parent: inDomain,
  identity: ["source"],

  review({ domain, source }, { problem }) {
    const reason = foreignTo(domain, source);
    if (reason) problem("source", reason);
  },

  list: async (api, { id, name }) =>
    (await api.list(route`/domains/${id}/email-forwarders`, row)).map((held) => ({
      ...held,
      address: `${held.source}@${name}`,
    })),

  precheck: (_api, _live, { source }, { parent }) => source && localPartIn(parent.name, "source", source),

  async create(api, { source, destinations }, { parent }) {
    const body = {
      source: localPartIn(parent.name, "source", source),
      destination: destinations[0],
      destination_emails: destinations.length > 1 ? destinations : undefined,
    };
    return idIn(await api.send("POST", route`/domains/${parent.id}/email-forwarders`, { body }));
  },

  async converge(api, { id, destinations }, _wanted, run) {
    if (!run.changed("destinations")) return;
    // No known client sends more than one destination, so the panel may keep only the first.
    const reason = `The panel set destinations to ${destinations.join(", ")}. It may take only one address.`;
    await rejectResult(api, route`/email-forwarders/${id}`, run, reason);
  },

  delete: (api, { id }) => api.send("DELETE", route`/email-forwarders/${id}`),
});

/**
 * Forwards an address's mail. The API cannot edit one, so a change deletes it and makes it again.
 *
 * @example
 * ```ts
 * new panelica.Forwarder("sales", { domain: "example.com", source: "sales", destinations: ["owner@example.net"] });
 * ```
 *
 * @importId `example.com/sales`: the domain, then the forwarder's `source` or id.
 */
export class Forwarder extends resourceClass(forwarder) {}
export type ForwarderArgs = ArgsOf<typeof forwarder>;
