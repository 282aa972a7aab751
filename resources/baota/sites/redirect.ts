import { z } from "zod";
import { baotaApi } from "../../../provider/clients/baota";
import type { Params } from "../../../provider/clients/client";
import { flag, number, text, textOrEmpty } from "../../../provider/clients/replies";
import { defineObject, inPlace, parsedBy, replaces, setOf, sortedSet } from "../../../provider/declaration";
import { domainName } from "../../../provider/dns/names";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { digest } from "../../../provider/text/digest";
import { ignoringFinalSlash, redirectStatus, urlPath, webUrl } from "../../shared/redirect";
import { siteReference, sites } from "./sites";

const listing = z.array(
  z.object({
    redirectname: text,
    domainorpath: text,
    redirectdomain: z.array(text),
    redirectpath: textOrEmpty,
    tourl: text,
    redirecttype: number,
    holdpath: flag,
    type: flag,
  }),
);

interface Rule {
  path?: string | undefined;
  domains?: string[] | undefined;
  url: string;
  status: number;
  keepPath: boolean;
  enabled: boolean;
}

function redirectParams(
  sitename: string,
  redirectname: string,
  { path, domains, url, status, keepPath, enabled }: Rule,
): Params {
  const from = {
    domainorpath: domains ? "domain" : "path",
    redirectdomain: JSON.stringify(domains ?? []),
    redirectpath: path ?? "",
  };
  return {
    sitename,
    redirectname,
    ...from,
    tourl: url,
    redirecttype: status,
    holdpath: Number(keepPath),
    type: Number(enabled),
  };
}

const redirect = defineObject({
  type: "baota:Redirect",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The site's name or one of its domains. */
    site: replaces(siteReference),
    /** Redirect this path, and all under it. */
    path: replaces(urlPath.optional(), { removable: true }),
    /** Redirect these domains of the site, instead of a path. */
    domains: replaces(
      setOf(parsedBy(domainName))
        .refine((list) => list.length > 0, "must not be empty")
        .optional(),
      { removable: true, exclusive: true },
    ),
    /** Where to send visitors. */
    url: inPlace(webUrl, ignoringFinalSlash),
    /** 301, the default, is permanent, and browsers remember it. 302 is temporary. */
    status: inPlace(redirectStatus),
    /** Add the rest of the visitor's path to `url`. False by default. */
    keepPath: inPlace(z.boolean().default(false)),
    /** True by default. */
    enabled: inPlace(z.boolean().default(true)),
  },
  parent: { argument: "site", is: sites },
  identity: ["path", "domains"],

  review(_args, { given, problem }) {
    if (given("path") === given("domains")) problem("path", "or domains is required, and only one of them");
  },

  list: async (api, site) =>
    (await api.send("site/GetRedirectList", { sitename: site.name }, listing)).map((rule) => ({
      id: rule.redirectname,
      path: rule.domainorpath === "path" ? rule.redirectpath : null,
      domains: rule.domainorpath === "path" ? null : sortedSet(rule.redirectdomain),
      url: rule.tourl,
      status: rule.redirecttype,
      keepPath: rule.holdpath,
      enabled: rule.type,
    })),

  async create(api, wanted, { parent }) {
    const id = `hostkit${digest(wanted.path ?? wanted.domains)}`;
    await api.send("site/CreateRedirect", redirectParams(parent.name, id, wanted));
    return id;
  },

  async converge(api, { id }, wanted, { changed, parent }) {
    if (changed("url", "status", "keepPath", "enabled"))
      await api.send("site/ModifyRedirect", redirectParams(parent.name, id, wanted));
  },

  delete: (api, { id }, { parent }) => api.send("site/DeleteRedirect", { sitename: parent.name, redirectname: id }),
});

/**
 * Redirects a path of a site, or some of its domains.
 *
 * @example
 * ```ts
 * new baota.Redirect("help", { site: "shop.example.com", path: "/help", url: "https://help.example.com" });
 * ```
 *
 * @importId `shop.example.com/<id>`: the site, then the panel's own name for the redirect.
 */
export class Redirect extends resourceClass(redirect) {}
export type RedirectArgs = ArgsOf<typeof redirect>;
