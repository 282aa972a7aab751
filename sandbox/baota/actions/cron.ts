import { raise } from "../exception";
import type { Actions, Handler, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { CronJob } from "../rows";
import { removeWhere } from "../state";
import { escapeHtml, md5 } from "../text";

const CENSORED = /passwd|shutdown|init 0|mkfs|mke2fs|--stdin/g;

/** For each type, its crontab fields with the parameters in braces, and what aaPanel's list calls it. */
const SCHEDULES = new Map([
  ["minute-n", { fields: "*/{where1} * * * *", label: "Every N Minutes" }],
  ["hour", { fields: "{minute} * * * *", label: "Per Hour" }],
  ["hour-n", { fields: "{minute} */{where1} * * *", label: "Every N Hours" }],
  ["day", { fields: "{minute} {hour} * * *", label: "Per Day" }],
  ["day-n", { fields: "{minute} {hour} */{where1} * *", label: "Every N Days" }],
  ["week", { fields: "{minute} {hour} * * {week}", label: "Weekly" }],
  ["month", { fields: "{minute} {hour} {where1} * *", label: "Monthly" }],
]);

function settingsFrom(params: Params, log: string): Omit<CronJob, "id" | "name" | "status" | "echo" | "addtime"> {
  const [type, sBody] = [params.text("type"), params.text("sBody")];
  const { fields } = SCHEDULES.get(type) ?? raise(`no schedule type ${type}`);
  const schedule = fields.replace(/\{(\w+)\}/g, (_, name: string) => params.text(name));
  const integerColumn = (name: string): number | string =>
    /^\d+$/.test(params.text(name)) ? params.integer(name) : params.text(name);
  return {
    rname: params.text("name"),
    type,
    where1: params.text(type === "week" ? "week" : "where1"),
    where_hour: integerColumn("hour"),
    where_minute: integerColumn("minute"),
    sType: params.text("sType"),
    sBody,
    installed: { schedule, script: sBody.replace(CENSORED, "[***]"), log },
  };
}

/** Names need not be unique, so a repeated call makes a second job. */
function addJob(panel: Panel, params: Params): object {
  const name = escapeHtml(params.text("name"));
  if (!name) return panel.err("任务名称不能为空!", "Name of task cannot be empty!");
  const settings = settingsFrom(params, "");
  const id = panel.nextId(panel.state.cronJobs);
  panel.state.cronJobs.push({ id, name, status: 1, echo: md5(`job ${id}`), addtime: panel.dateTime(), ...settings });
  return { ...panel.ok("添加成功"), id };
}

function rowOf(panel: Panel, job: CronJob): object {
  const unused = { save: "", backupTo: "", sName: "", urladdress: "" };
  return { ...job, ...unused, installed: undefined, rname: panel.isBt ? job.rname : undefined };
}

function listJobs(panel: Panel): object[] {
  return panel.state.cronJobs.toReversed().map((job) => ({
    ...rowOf(panel, job),
    ...(panel.isBt ? { addtime: " " } : { type: SCHEDULES.get(job.type)?.label }),
  }));
}

function findJob(panel: Panel, params: Params): CronJob | undefined {
  const id = params.id();
  return panel.state.cronJobs.find((job) => job.id === id);
}

function onJob(act: (panel: Panel, job: CronJob, params: Params) => Outcome): Handler {
  return (panel, params) => {
    const job = findJob(panel, params);
    return job ? act(panel, job, params) : panel.err("指定任务不存在!", "The specified task does not exist!");
  };
}

/** Baota takes such a name when it adds a job, and not when it changes one. */
function nameRefusal(panel: Panel, params: Params): Outcome | undefined {
  return panel.isBt && /<[^\n]*>/.test(params.text("name"))
    ? { status: false, msg: "分类名称不能包含HTML语句" }
    : undefined;
}

function modifyJob(panel: Panel, job: CronJob, params: Params): Outcome {
  if (!panel.isBt && job.status === 0)
    return { status: false, msg: "The current task is Disable status, please open the task before modifying!" };
  Object.assign(job, settingsFrom(params, job.installed.log));
  if (!panel.isBt) job.name = escapeHtml(job.rname);
  return panel.ok("修改成功");
}

function deleteJob(panel: Panel, job: CronJob): Outcome {
  const isCrontabEmpty = panel.state.cronJobs.every((other) => other.status === 0);
  if (!panel.isBt && isCrontabEmpty) {
    return { status: false, msg: "Unable to write to file, please check if [System hardening] is enabled!" };
  }
  removeWhere(panel.state.cronJobs, (other) => other === job);
  return panel.deleted();
}

export const cronActions: Actions = {
  reads: {
    GetCrontab: listJobs,
    get_crond_find(panel, params) {
      const job = findJob(panel, params);
      return job ? rowOf(panel, job) : [];
    },
    GetLogs: onJob((_, job) => ({ status: true, msg: job.installed.log.slice(-8192) })),
  },
  writes: {
    AddCrontab: addJob,
    modify_crond: (panel, params) => nameRefusal(panel, params) ?? onJob(modifyJob)(panel, params),
    DelCrontab: onJob(deleteJob),
    set_cron_status: onJob((panel, job) => {
      job.status = job.status ? 0 : 1;
      return panel.ok("设置成功");
    }),
    // The script is never run: only the line that the panel's wrapper adds is logged.
    StartTask: onJob((panel, job) => {
      job.installed.log += `★[${panel.dateTime()}] Successful\n`;
      return panel.ok("任务已执行!", "Task executed!");
    }),
  },
};
