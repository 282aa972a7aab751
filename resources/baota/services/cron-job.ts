import { z } from "zod";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import type { Params } from "../../../provider/clients/client";
import { flag, text, textOrEmpty } from "../../../provider/clients/replies";
import {
  autoName,
  cron,
  defineObject,
  ignoringLineEnds,
  inPlace,
  line,
  sameTimes,
  unixText,
} from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { simplestCron } from "../../../provider/text/cron";
import { unescapeHtml } from "../../../provider/text/html";
import { isRenewalScript } from "../lets-encrypt/renewal";

/** The panel's seven kinds of schedule, as cron text. `N` is the field that it calls `where1`. */
const SCHEDULES = {
  "minute-n": "*/N * * * *",
  hour: "M * * * *",
  "hour-n": "M */N * * *",
  day: "M H * * *",
  "day-n": "M H */N * *",
  week: "M H * * N",
  month: "M H N * *",
};

function scheduleOf(text: string): Params | undefined {
  for (const [type, form] of Object.entries(SCHEDULES)) {
    const pattern = form.replaceAll("*", "\\*").replace(/[MHN]/g, "(?<$&>\\d+)");
    const { M = "", H = "", N = "" } = new RegExp(`^${pattern}$`).exec(text.replace(/^\* /, "*/1 "))?.groups ?? {};
    if (M || N) return { type, minute: M, hour: H, where1: N, week: type === "week" ? N : "" };
  }
  return undefined;
}

/** The panel blanks these in the script that runs, while it shows the script unchanged. */
const CENSORED = /passwd|shutdown|init 0|mkfs|mke2fs|--stdin/;

const named = { id: text, name: text, rname: textOrEmpty, sType: textOrEmpty, echo: textOrEmpty };
const listing = z.array(z.object({ ...named, sBody: textOrEmpty }));
const job = z.object({
  ...named,
  type: text,
  where1: textOrEmpty,
  where_hour: textOrEmpty,
  where_minute: textOrEmpty,
  status: flag,
  sBody: textOrEmpty,
});

/** Baota never changes a job's `name`. A rename sets `rname`, which the panel then shows. */
const shownName = ({ name, rname }: { name: string; rname: string }): string => unescapeHtml(rname || name);

/** Baota accepts `<...>` in a new job's name, but refuses every edit that sends such a name. */
async function nameForEdit(api: BaotaClient, name: string, renamed: boolean): Promise<string> {
  if (!/<.*>/s.test(name) || (await api.panelKind()) !== "Baota") return name;
  if (renamed) {
    refuse(
      `name cannot be changed to ${JSON.stringify(name)}: Baota takes it for HTML. Nothing was changed.\n` +
        'It accepts any name in which no "<" is followed by a ">". Use other brackets, such as ( ) or [ ].',
    );
  }
  // Escape the name as the panel did when it stored the job.
  return name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function jobParams({ name, cron, command }: { name: string; cron: string; command: string }): Params {
  return {
    name,
    ...scheduleOf(cron),
    sType: "toShell",
    sBody: command,
    sName: "",
    backupTo: "",
    save: "",
    urladdress: "",
  };
}

/** Flips the status, so call this only straight after reading the job. */
async function toggle(api: BaotaClient, id: string): Promise<void> {
  await api.send("crontab/set_cron_status", { id });
}

/** aaPanel edits only enabled jobs. Enabling 5 to 30 s into a minute lets the edit finish before cron's next run. */
async function enableBetweenRuns(api: BaotaClient, id: string): Promise<void> {
  const intoMinuteMs = (time.now() + (api.clockSkewMs ?? 0)) % 60_000;
  if (intoMinuteMs < 5000 || intoMinuteMs > 30_000) await time.sleep((65_000 - intoMinuteMs) % 60_000);
  await toggle(api, id);
}

const cronJob = defineObject({
  type: "baota:CronJob",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The name in the panel's list. By default, the resource's name plus a suffix. Baota renames no job to one with `<...>`. */
    name: autoName(inPlace(line(100))),
    /** Five cron fields, in the server's time zone. A list or a range must come to the same as one number or one step, as `0,30` does. */
    cron: inPlace(
      cron
        .transform((text) => (scheduleOf(text) ? text : simplestCron(text)))
        .refine(
          scheduleOf,
          `must select the same times as one of the forms that the panel offers: ${Object.values(SCHEDULES).join(", ")}`,
        ),
      sameTimes,
    ),
    /** A shell script. It runs as root. */
    command: inPlace(
      z
        .string()
        .max(100_000)
        .regex(/\S/, "must not be empty")
        .refine(
          (script) => !CENSORED.test(script),
          `must not hold what the panel silently blanks: ${CENSORED.source.replaceAll("|", ", ")}`,
        )
        .transform(unixText),
      ignoringLineEnds,
    ),
    /** True by default. aaPanel edits no disabled job, so there an edit enables it for a moment, between two of cron's minutes. */
    enabled: inPlace(z.boolean().default(true)),
  },
  identity: ["name"],

  list: async (api) =>
    (await api.send("crontab/GetCrontab", {}, listing)).map((row) => ({
      id: row.id,
      name: shownName(row),
      stamp: row.echo || undefined,
      // Backups, the renewal of certificates, and the panel's other kinds of job.
      vendorCreated: row.sType !== "toShell" || isRenewalScript(row.sBody),
    })),

  async detail(api, { id }) {
    // The list's values are formatted for display, so the job's raw record is read.
    const row = await api.send("crontab/get_crond_find", { id }, job);
    const fields: Record<string, string> = { M: row.where_minute, H: row.where_hour, N: row.where1 };
    const form = Object.entries(SCHEDULES).find(([type]) => type === row.type)?.[1];
    const schedule = form?.replace(/[MHN]/g, (field) => fields[field] ?? "") ?? row.type;
    return { name: shownName(row), cron: schedule, command: row.sBody, enabled: row.status };
  },

  precheck: (api, live, { name }, { changed }) => live && name && changed("name") && nameForEdit(api, name, true),

  create: async (api, wanted) =>
    (await api.send("crontab/AddCrontab", jobParams(wanted), z.object({ id: text.optional() }))).id,

  async converge(api, { id, enabled }, wanted, run) {
    try {
      if (run.changed("name", "cron", "command")) {
        const name = await nameForEdit(api, wanted.name, run.changed("name"));
        if (!enabled && (await api.panelKind()) === "aaPanel") await enableBetweenRuns(api, id);
        await api.send("crontab/modify_crond", { id, ...jobParams({ ...wanted, name }) });
        await run.reread();
      }
    } catch (error) {
      if (isKind(error, "refused") && !enabled && (await run.reread()).enabled) await toggle(api, id);
      throw error;
    }
    if (run.changed("enabled")) await toggle(api, id);
  },

  async delete(api, live, run) {
    const { id } = live;
    try {
      await api.send("crontab/DelCrontab", { id });
    } catch (error) {
      if (!isKind(error, "refused") || live.enabled) throw error;
      // aaPanel cannot delete while root's crontab is empty, so the job is enabled and emptied first.
      const name = await nameForEdit(api, live.name, false);
      if (!(await run.reread()).enabled) await enableBetweenRuns(api, id);
      await api.send("crontab/modify_crond", { id, ...jobParams({ name, cron: "0 0 1 * *", command: "true" }) });
      await api.send("crontab/DelCrontab", { id });
    }
  },
});

/**
 * A shell script that the panel runs on a schedule.
 *
 * @example
 * ```ts
 * new baota.CronJob("exports", {
 *   name: "Clear old exports",
 *   cron: "30 3 * * *",
 *   command: "find /www/wwwroot/shop.example.com/shared/exports -type f -mtime +30 -delete",
 * });
 * ```
 *
 * @importId `Clear old exports`: the job's name or number.
 */
export class CronJob extends resourceClass(cronJob) {}
export type CronJobArgs = ArgsOf<typeof cronJob>;
