import { parseCron } from "../core/cron";
import { bind } from "./binding";
import { add, scoped } from "./call";
import { checkPlan, deleter, domainOf, lister, ownedBy, reader } from "./common";
import { badRequest, created, find } from "./replies";

// The scopes really are those of accounts.
export const cronJobRoutes = scoped("accounts", {
  "GET /v1/cron-jobs": lister((state) => state.cronJobs),
  "GET /v1/cron-jobs/{id}": reader((state) => state.cronJobs, "Cron job"),
  "POST /v1/cron-jobs": (call) => {
    const { cronJobs } = call.state;
    const sent = bind(
      call,
      ["domain_id", "task_name", "command", "minute", "hour", "day_of_month", "month", "day_of_week"],
      {
        timeout_seconds: "integer",
        email_on_error: "boolean",
        email_recipient: "string",
        enabled: "boolean",
      },
    );
    const { user_id } = domainOf(call, sent.domain_id);
    if (!parseCron([sent.minute, sent.hour, sent.day_of_month, sent.month, sent.day_of_week]))
      badRequest(call, "invalid schedule");
    checkPlan(call, user_id, ownedBy(call, user_id, cronJobs), "max_cron_jobs", "cron_jobs_enabled");
    const enabled = call.dialect.disabledOnCreate === "dropped" || sent.enabled !== false;
    const defaults = { timeout_seconds: 300, email_on_error: false, email_recipient: "" };
    return created(call, add(cronJobs, { ...defaults, ...sent, user_id, enabled }));
  },
  "POST /v1/cron-jobs/{id}/toggle": (call) => {
    const job = find(call, call.state.cronJobs, "Cron job");
    job.enabled = !job.enabled;
  },
  "DELETE /v1/cron-jobs/{id}": deleter((state) => state.cronJobs, "Cron job"),
});
