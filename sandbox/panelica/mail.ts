import { where } from "../core/records";
import { bind, checkedPassword, checkEmail, failedRule } from "./binding";
import { add, type Call, omittedNumber, patch, type Routes, sameText, scoped } from "./call";
import { checkPlan, deleter, domainList, domainOf, lister, ownedBy, passwordChanger, reader } from "./common";
import { conflict, created, find, one } from "./replies";
import type { Domain, Forwarder } from "./state";

const DEFAULT_QUOTA_MB = 1024;

/** Takes a local part, or a full address in the domain. */
function addressIn(call: Call, { domain_name }: Domain, key: string, sent: string | undefined): string {
  if (!sent) failedRule(call, key, "required");
  const address = sent.includes("@") ? sent : `${sent}@${domain_name}`;
  checkEmail(call, key, address);
  return address.toLowerCase().endsWith(`@${domain_name}`) ? address : failedRule(call, key, "email");
}

function showForwarder({ dialect }: Call, forwarder: Forwarder): Forwarder {
  if (dialect.forwarderSource === "fullAddress") return forwarder;
  return { ...forwarder, source_email: forwarder.source_email.replace(/@.*/, "") };
}

export const mailRoutes: Routes = {
  ...scoped("email", {
    "GET /v1/email-accounts": lister((state) => state.mailboxes),
    "GET /v1/email-accounts/{id}": reader((state) => state.mailboxes, "Email account"),
    "POST /v1/email-accounts": (call) => {
      const { mailboxes } = call.state;
      const sent = bind(call, ["domain_id", "password"], { username: "string", email: "string", quota_mb: "integer" });
      const domain = domainOf(call, sent.domain_id);
      const email = addressIn(call, domain, "username", sent.username ?? sent.email);
      const password = checkedPassword(call, sent.password);
      if (where(mailboxes, (other) => sameText(other.email, email)).length > 0)
        conflict(call, "email address already exists");
      checkPlan(call, domain.user_id, ownedBy(call, domain.user_id, mailboxes), "max_email_accounts");
      const quota_mb = sent.quota_mb ?? omittedNumber(call, DEFAULT_QUOTA_MB);
      return created(
        call,
        add(mailboxes, { domain_id: domain.id, email, password, quota_mb, used_quota_mb: 0, status: "active" }),
      );
    },
    "PATCH /v1/email-accounts/{id}": (call) => {
      const mailbox = find(call, call.state.mailboxes, "Email account");
      const sent = bind(call, [], { quota_mb: "integer" });
      return one(call, patch(call, mailbox, sent, { quota_mb: omittedNumber(call, DEFAULT_QUOTA_MB) }));
    },
    "POST /v1/email-accounts/{id}/change-password": passwordChanger((state) => state.mailboxes, "Email account"),
    "DELETE /v1/email-accounts/{id}": deleter((state) => state.mailboxes, "Email account"),
    "DELETE /v1/email-forwarders/{id}": deleter((state) => state.forwarders, "Forwarder"),
  }),
  ...scoped("domains", {
    "GET /v1/domains/{id}/email-forwarders": (call) =>
      domainList(call, call.state.forwarders, (row) => showForwarder(call, row)),
    "POST /v1/domains/{id}/email-forwarders": (call) => {
      const { forwarders } = call.state;
      const domain = domainOf(call);
      const sent = bind(call, ["source"], {
        destination: "string",
        destination_emails: "strings",
        destinations: "strings",
      });
      const source_email = addressIn(call, domain, "source", sent.source);
      const destination_emails =
        sent.destination_emails ?? sent.destinations ?? (sent.destination ? [sent.destination] : []);
      if (destination_emails.length === 0) failedRule(call, "destination", "required");
      for (const address of destination_emails) checkEmail(call, "destination", address);
      if (where(forwarders, (other) => sameText(other.source_email, source_email)).length > 0) {
        conflict(call, "forwarder already exists");
      }
      return created(
        call,
        showForwarder(call, add(forwarders, { domain_id: domain.id, source_email, destination_emails })),
      );
    },
  }),
};
