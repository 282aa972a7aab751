import { removeWhere, where } from "../core/records";
import { bind, checkChoice, failedRule } from "./binding";
import { add, type Call, scoped } from "./call";
import { checkPlan, deleter, domainList, domainOf, ownedBy, reader, storedPath } from "./common";
import { addStockRecord, PANEL_IP } from "./dns";
import { PHP_VERSIONS } from "./domains";
import { conflict, created, find } from "./replies";
import type { Redirect, Row } from "./state";

function showRedirect({ dialect }: Call, redirect: Redirect): Row & { redirect_type: string | number } {
  return dialect.redirectType === "string" ? redirect : { ...redirect, redirect_type: Number(redirect.redirect_type) };
}

/** Subdomains and redirects. */
export const webRoutes = scoped("domains", {
  "GET /v1/domains/{id}/subdomains": (call) => domainList(call, call.state.subdomains),
  "GET /v1/subdomains/{id}": reader((state) => state.subdomains, "Subdomain"),
  "POST /v1/domains/{id}/subdomains": (call) => {
    const { subdomains } = call.state;
    const domain = domainOf(call);
    const key = call.dialect.subdomainKey;
    const names = { subdomain_name: "string", name: "string" } as const;
    const sent = bind(call, [], { ...names, ssl_enabled: "boolean", php_version: "string", document_root: "string" });
    const label = sent[key]?.toLowerCase() || failedRule(call, key, "required");
    if (!/^[a-z0-9-]{1,63}$/.test(label)) failedRule(call, key, "hostname");
    checkChoice(call, "php_version", sent.php_version, PHP_VERSIONS);
    const full_name = `${label}.${domain.domain_name}`;
    if (where(subdomains, (other) => other.full_name === full_name).length > 0)
      conflict(call, "subdomain already exists");
    checkPlan(call, domain.user_id, ownedBy(call, domain.user_id, subdomains), "max_subdomains");
    addStockRecord(call, domain, "A", label, PANEL_IP);
    const subdomain = add(subdomains, {
      domain_id: domain.id,
      subdomain_name: label,
      full_name,
      document_root: storedPath(call, domain.user_id, full_name, sent.document_root ?? "public_html"),
      php_version: sent.php_version ?? domain.php_version,
      ssl_enabled: sent.ssl_enabled ?? true,
      status: "active",
    });
    return created(call, subdomain);
  },
  "DELETE /v1/subdomains/{id}": (call) => {
    const { subdomains, records } = call.state;
    const { id, domain_id, subdomain_name } = find(call, subdomains, "Subdomain");
    removeWhere(
      records,
      (record) => !!record.stock && record.domain_id === domain_id && record.name === subdomain_name,
    );
    subdomains.delete(id);
  },
  "GET /v1/domains/{id}/redirects": (call) => domainList(call, call.state.redirects, (row) => showRedirect(call, row)),
  "POST /v1/domains/{id}/redirects": (call) => {
    const { redirects } = call.state;
    const wanted = {
      domain_id: domainOf(call).id,
      ...bind(call, ["source_path", "destination_url", "redirect_type"], {}),
    };
    checkChoice(call, "redirect_type", wanted.redirect_type, ["301", "302"]);
    if (!wanted.source_path.startsWith("/")) failedRule(call, "source_path", "startswith");
    if (
      where(redirects, (other) => other.domain_id === call.id && other.source_path === wanted.source_path).length > 0
    ) {
      conflict(call, "redirect already exists");
    }
    return created(call, showRedirect(call, add(redirects, wanted)));
  },
  "DELETE /v1/redirects/{id}": deleter((state) => state.redirects, "Redirect"),
});
