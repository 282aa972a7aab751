import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { flag, text } from "../../../provider/clients/replies";
import { autoName, cron, defineObject, inPlace, line, replaces, sameTimes } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { cronFields } from "../../../provider/text/cron";
import { domainReference, inDomain } from "../places";
import { assumeReply, idIn, route } from "../requests";

const schedule = { minute: text, hour: text, day_of_month: text, month: text, day_of_week: text };
const row = z
  .object({ id: text, domain_id: text.nullable(), task_name: text, command: text, enabled: flag, ...schedule })
  .transform((job) => ({
    id: job.id,
    domainId: job.domain_id,
    name: job.task_name,
    cron: [job.minute, job.hour, job.day_of_month, job.month, job.day_of_week].join(" "),
    command: job.command.trim(),
    enabled: job.enabled,
  }));

const cronJob = defineObject({
  type: "panelica:CronJob",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The domain's name or id. The job runs as the account that owns it. */
    domain: replaces(domainReference),
    /** The name in the panel's list. By default, the resource's name plus a suffix. */
    name: autoName(replaces(line(100))),
    /** Five cron fields, or a word such as `@daily`. */
    cron: replaces(cron, sameTimes),
    /** One line for the shell. */
    command: replaces(line(4000)),
    /** How long a run may take. */
    timeoutSeconds: replaces(z.int().positive().optional(), { unreadable: true }),
    /** True by default. */
    enabled: inPlace(z.boolean().default(true)),
  },
  parent: inDomain,
  identity: ["name"],

  list: async (api, domain) => (await api.list("/cron-jobs", row)).filter(({ domainId }) => domainId === domain.id),

  async create(api, { name, cron, command, timeoutSeconds, enabled }, run) {
    const { dayOfMonth: day_of_month, dayOfWeek: day_of_week, ...fields } = cronFields(cron);
    const job = { domain_id: run.parent.id, task_name: name, command, timeout_seconds: timeoutSeconds, enabled };
    const reply = await api.send("POST", "/cron-jobs", { body: { ...job, ...fields, day_of_month, day_of_week } });
    // The panel may drop a `false` and still echo it.
    return enabled ? assumeReply(reply, row, run) : idIn(reply);
  },

  async converge(api, { id }, _wanted, run) {
    // The call toggles, so the job is read again first: the cached list may be a minute old.
    if (run.changed("enabled") && run.phase !== "create") await run.reread();
    if (run.changed("enabled")) await api.send("POST", route`/cron-jobs/${id}/toggle`);
  },

  delete: (api, { id }) => api.send("DELETE", route`/cron-jobs/${id}`),
});

/**
 * A command that the panel runs on a schedule. Only `enabled` changes in place.
 *
 * @example
 * ```ts
 * new panelica.CronJob("report", {
 *   domain: "example.com",
 *   cron: "0 6 * * *",
 *   command: "php ~/example.com/report.php",
 * });
 * ```
 *
 * @importId `example.com/<id>`: the domain, then the job's id or name.
 */
export class CronJob extends resourceClass(cronJob) {}
export type CronJobArgs = ArgsOf<typeof cronJob>;
