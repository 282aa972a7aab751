import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import {
  consentToDataLoss,
  defineObject,
  lasting,
  line,
  output,
  parsedBy,
  replacesLosingData,
} from "../../../provider/declaration";
import { hostName, leniently, recordName } from "../../../provider/dns/names";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { phpNumber } from "../../shared/php";
import { aloneInZone } from "../dns/zone";
import { domainReference, inDomain, maybeText } from "../places";
import { idIn, route } from "../requests";
import { asAsked, innerPath, pathInside } from "../stored-names";

const row = z
  .object({
    id: text,
    subdomain_name: textOrEmpty,
    name: textOrEmpty,
    document_root: maybeText,
    php_version: maybeText,
  })
  .refine((held) => held.subdomain_name || held.name, "has no subdomain_name");

const NOT_A_LABEL = "must be one label of letters, digits and hyphens, alone or followed by the domain";

/** Nothing if the name is not directly under the domain. */
function labelIn(domain: string, name: string): string | undefined {
  const label = leniently((typed) => recordName(typed, domain), name);
  return /^[a-z0-9-]+$/.test(label) ? label : undefined;
}

const requireLabel = (domain: string, name: string): string => labelIn(domain, name) ?? refuse(`name ${NOT_A_LABEL}.`);

const subdomain = defineObject({
  type: "panelica:Subdomain",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    domain: replacesLosingData(domainReference),
    /** `blog` and `blog.example.com` are the same. */
    name: replacesLosingData(line().pipe(parsedBy(hostName))),
    /** The folder that is served, inside the subdomain's own. `/public_html` for a new one; `/` is its top. */
    path: replacesLosingData(innerPath.optional(), { vendorDefault: "/public_html" }),
    /** A version that the panel has, such as `"8.3"`. */
    php: replacesLosingData(parsedBy(phpNumber).optional()),
    /** Allows a change that replaces the subdomain. Whether the panel then deletes its files is not known. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: {
    /** The full name, such as `blog.example.com`. */
    fqdn: output<string>(lasting),
  },
  parent: inDomain,
  identity: ["name"],
  memo: { path: z.string() },

  review({ domain, name }, { problem }) {
    if (name && domain?.includes(".") && !labelIn(domain, name)) problem("name", NOT_A_LABEL);
  },

  list: async (api, domain) =>
    (await api.list(route`/domains/${domain.id}/subdomains`, row)).map(({ id, document_root: root, ...held }) => {
      const name = (held.subdomain_name || held.name).toLowerCase();
      const fqdn = `${name}.${domain.name}`;
      const path = root === undefined ? undefined : pathInside(root, fqdn);
      return { id, name, fqdn, path, php: held.php_version, aka: { name: [fqdn] } };
    }),

  supplement: async (_api, { path = "" }, context) => ({ aka: { path: asAsked(path, "path", context) } }),

  precheck: (_api, _live, { name }, { parent }) => name && requireLabel(parent.name, name),

  async create(api, wanted, run) {
    const name = requireLabel(run.parent.name, wanted.name);
    // The vendor's own clients disagree on the key of the name.
    const body = { subdomain_name: name, name, document_root: wanted.path?.slice(1), php_version: wanted.php };
    return idIn(await aloneInZone(run, () => api.send("POST", route`/domains/${run.parent.id}/subdomains`, { body })));
  },

  delete: (api, { id }, run) => aloneInZone(run, () => api.send("DELETE", route`/subdomains/${id}`)),
});

/**
 * A site under a domain. The panel adds its DNS record and certificate, so declare no record of the same name.
 *
 * @example
 * ```ts
 * new panelica.Subdomain("blog", { domain: "example.com", name: "blog", php: "8.3" });
 * ```
 *
 * @importId `example.com/blog`: the domain, then the subdomain's name or id.
 */
export class Subdomain extends resourceClass(subdomain) {}
export type SubdomainArgs = ArgsOf<typeof subdomain>;
