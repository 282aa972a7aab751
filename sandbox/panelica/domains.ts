import { removeWhere, where } from "../core/records";
import { isHostName } from "../core/text";
import { bind, checkChoice, failedRule } from "./binding";
import { add, type Call, patch, scoped } from "./call";
import { checkPlan, domainOf, lister, reader, storedPath, suspensionRoutes } from "./common";
import { addStockRecords } from "./dns";
import { conflict, created, many, one } from "./replies";
import type { Domain, DomainChild, PanelicaState } from "./state";

export const PHP_VERSIONS = ["7.4", "8.1", "8.2", "8.3", "8.4"];
const DEFAULTS = { php_version: "8.3", web_server: "nginx_apache" };
const PHP_DEFAULTS = { memory_limit: "256M", upload_max_filesize: "64M", post_max_size: "64M", max_execution_time: 30 };
const SETTINGS = { php_version: "string", web_server: "string" } as const;

function checked<Sent extends Partial<typeof DEFAULTS>>(call: Call, sent: Sent): Sent {
  checkChoice(call, "php_version", sent.php_version, PHP_VERSIONS);
  checkChoice(call, "web_server", sent.web_server, ["nginx_apache", "nginx_only"]);
  return sent;
}

export function removeDomain(state: PanelicaState, { id }: Domain): void {
  const { records, subdomains, redirects, mailboxes, forwarders, cronJobs, databases, databaseUsers } = state;
  for (const rows of [records, subdomains, redirects, mailboxes, forwarders, cronJobs, databases, databaseUsers]) {
    removeWhere<DomainChild>(rows, (row) => row.domain_id === id);
  }
  removeWhere(state.mailingLists, (row) => row.domain_id === id);
  state.domains.delete(id);
}

export const domainRoutes = scoped("domains", {
  "GET /v1/domains": lister((state) => state.domains),
  "GET /v1/domains/{id}": reader((state) => state.domains, "Domain"),
  "POST /v1/domains": (call) => {
    const { domains } = call.state;
    const { name, ...sent } = checked(call, bind(call, ["name", "user_id"], SETTINGS));
    const domain_name = name.toLowerCase();
    if (!isHostName(name) || name.endsWith(".")) failedRule(call, "name", "fqdn");
    if (where(domains, (other) => other.domain_name === domain_name).length > 0)
      conflict(call, "domain already exists");
    checkPlan(
      call,
      sent.user_id,
      where(domains, (other) => other.user_id === sent.user_id),
      "max_domains",
    );
    const domain = add(domains, {
      ...DEFAULTS,
      ...sent,
      domain_name,
      status: "active",
      php: { ...PHP_DEFAULTS },
      document_root: storedPath(call, sent.user_id, domain_name, "public_html"),
      created_at: new Date(call.world.clock.now()).toISOString(),
    });
    addStockRecords(call, domain);
    return created(call, domain, true);
  },
  "PATCH /v1/domains/{id}": (call) =>
    one(call, patch(call, domainOf(call), checked(call, bind(call, [], SETTINGS)), DEFAULTS)),
  "DELETE /v1/domains/{id}": (call) => removeDomain(call.state, domainOf(call)),
  ...suspensionRoutes("/v1/domains/{id}", (state) => state.domains, "Domain"),
  "GET /v1/php/versions": (call) =>
    many(
      call,
      PHP_VERSIONS.map((version) => ({ version })),
    ),
  "GET /v1/domains/{id}/php": (call) => one(call, { php_version: domainOf(call).php_version, ...domainOf(call).php }),
  "PATCH /v1/domains/{id}/php": (call) => {
    const domain = domainOf(call);
    const sizes = { memory_limit: "string", upload_max_filesize: "string", post_max_size: "string" } as const;
    const sent = bind(call, [], { php_version: "string", max_execution_time: "integer", ...sizes });
    const { php_version, ...limits } = checked(call, sent);
    patch(call, domain, php_version ? { php_version } : {}, { php_version: DEFAULTS.php_version });
    patch(call, domain.php, limits, PHP_DEFAULTS);
  },
  "GET /v1/domains/{id}/webserver": (call) => one(call, { web_server: domainOf(call).web_server }),
  "PATCH /v1/domains/{id}/webserver": (call) => {
    domainOf(call).web_server = checked(call, bind(call, ["web_server"], {})).web_server;
  },
});
