import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import { defineObject, replaces } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { ignoringFinalSlash, redirectStatus, urlPath, webUrl } from "../../shared/redirect";
import { domainReference, inDomain } from "../places";
import { assumeReply, rejectResult, route } from "../requests";

const row = z
  .object({
    id: text,
    source_path: textOrEmpty,
    source: textOrEmpty,
    destination_url: textOrEmpty,
    destination: textOrEmpty,
    redirect_type: optionalNumber,
  })
  .transform((held) => ({
    id: held.id,
    path: held.source_path || held.source,
    url: held.destination_url || held.destination,
    status: held.redirect_type,
  }))
  .refine(({ path, url }) => path && url, "has no source_path or destination_url");

const redirect = defineObject({
  type: "panelica:Redirect",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. */
    domain: replaces(domainReference),
    /** The path to redirect, such as `/old`. */
    path: replaces(urlPath),
    /** Where to send visitors. */
    url: replaces(webUrl, ignoringFinalSlash),
    /** 301, the default, is permanent, and browsers remember it. 302 is temporary. */
    status: replaces(redirectStatus),
  },
  parent: inDomain,
  identity: ["path"],

  list: (api, { id }) => api.list(route`/domains/${id}/redirects`, row),

  async create(api, { path, url, status }, run) {
    const body = { source_path: path, destination_url: url, redirect_type: String(status) };
    return assumeReply(await api.send("POST", route`/domains/${run.parent.id}/redirects`, { body }), row, run);
  },

  async converge(api, { id, status }, wanted, run) {
    if (!run.changed("status")) return;
    // The panel may turn a 302 into a 301, which browsers would remember although it was meant to be temporary.
    await rejectResult(
      api,
      route`/redirects/${id}`,
      run,
      `The panel set status to ${status}, and not ${wanted.status}.`,
    );
  },

  delete: (api, { id }) => api.send("DELETE", route`/redirects/${id}`),
});

/**
 * Redirects a path of a domain. The API cannot edit one, so a change deletes it and makes it again.
 *
 * @example
 * ```ts
 * new panelica.Redirect("help", { domain: "example.com", path: "/help", url: "https://help.example.net/" });
 * ```
 *
 * @importId `example.com/<id>`: the domain, then the panel's id for the redirect.
 */
export class Redirect extends resourceClass(redirect) {}
export type RedirectArgs = ArgsOf<typeof redirect>;
