// Certificates and DKIM.
import { randomBytes } from "node:crypto";
import { removeWhere } from "../core/records";
import { add, type Call, type Routes, scoped } from "./call";
import { accountOf, domainOf } from "./common";
import { fail, NO_SUCH_ROUTE, one } from "./replies";

const SELECTOR = "default._domainkey";

function unpublish(call: Call): void {
  removeWhere(call.state.records, ({ domain_id, name }) => domain_id === call.id && name === SELECTOR);
}

export const securityRoutes: Routes = {
  ...scoped("ssl", {
    "GET /v1/ssl/domains/{id}": (call) => {
      const { domain_name, certifiedAt = Infinity } = domainOf(call);
      return one(call, { domain_name, has_ssl: certifiedAt <= call.world.clock.now() });
    },
    "POST /v1/ssl/domains/{id}/issue": (call) => {
      const domain = domainOf(call);
      if (call.state.plans.get(accountOf(call, domain.user_id).plan_id ?? "")?.ssl_enabled === false)
        fail(call, 403, "This feature is not part of the plan", "plan.featureDisabled", "ssl_enabled");
      domain.orders = (domain.orders ?? 0) + 1;
      if (!domain.pointsElsewhere) domain.certifiedAt ??= call.world.clock.now() + call.world.asyncMs;
    },
  }),
  ...scoped("domains", {
    "GET /v1/domains/{id}/email-deliverability": (call) => {
      if (call.dialect.newerRoutes === "absent") return NO_SUCH_ROUTE;
      const { domain_name, dkimKey } = domainOf(call);
      const dkim = { enabled: dkimKey !== undefined, public_key: dkimKey ?? "" };
      return one(call, { domain_name, dkim, spf: { enabled: true, record: "v=spf1 a mx ~all" } });
    },
    "POST /v1/domains/{id}/dkim/enable": (call) => {
      const domain = domainOf(call);
      domain.dkimKey = randomBytes(162).toString("base64");
      unpublish(call);
      if (call.dialect.dkimRecord === "none") return;
      const content = `v=DKIM1; k=rsa; p=${domain.dkimKey}`;
      add(call.state.records, { domain_id: domain.id, type: "TXT", name: SELECTOR, content, ttl: 3600, stock: true });
    },
    "POST /v1/domains/{id}/dkim/disable": (call) => {
      delete domainOf(call).dkimKey;
      if (call.dialect.dkimRecord === "followsSigning") unpublish(call);
    },
  }),
};
