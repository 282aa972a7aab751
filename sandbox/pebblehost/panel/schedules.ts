import type { CronFields } from "../../core/cron";
import { insert, where } from "../../core/records";
import { json, type Reply } from "../../core/simulator";
import { backupLimit } from "./backups";
import {
  type Call,
  childOf,
  crash,
  fail,
  isPelican,
  isUpstream,
  type Item,
  listOf,
  notFound,
  type Routes,
  timestamp,
} from "./call";
import { nextRun, runTimes } from "./cron";
import { POWER_SIGNALS } from "./power";
import { cronTimeZone, fire } from "./scheduler";
import type { Schedule, Task } from "./state";
import { throttleCreate } from "./throttle";
import { invalid, isTrue, validate } from "./validation";

const CRON_KEYS = ["minute", "hour", "day_of_month", "month", "day_of_week"];
const LOWER_CAP = 5;

function scheduleOf(call: Call): Schedule {
  return childOf(call, (server) => server.schedules);
}

function taskOf(call: Call, schedule: Schedule): Task {
  return schedule.tasks.find(({ id }) => String(id) === call.params.task) ?? notFound();
}

function overCap({ panel }: Call, field: string, detail: string): never {
  if (panel.dialect.caps === "lower422") invalid({ field, rule: "max", detail });
  return fail(400, "ServiceLimitExceededException", detail);
}

function taskItem(schedule: Schedule, task: Task): Item {
  const attributes = {
    id: task.id,
    sequence_id: task.sequenceId,
    action: task.action,
    payload: task.payload,
    time_offset: task.timeOffset,
    is_queued: false,
    continue_on_failure: task.continueOnFailure,
    created_at: timestamp(schedule.createdAt),
    updated_at: timestamp(schedule.updatedAt),
  };
  return { object: "schedule_task", attributes };
}

function runFields({ panel, server }: Call, { cron, lastRunAt }: Schedule): Record<string, unknown> {
  const next = nextRun(cron, cronTimeZone(panel, server), panel.world.clock.now());
  return {
    is_processing: false,
    last_run_at: lastRunAt ? timestamp(lastRunAt) : null,
    next_run_at: next ? timestamp(next) : null,
  };
}

function scheduleItem(call: Call, schedule: Schedule): Item {
  const upstream = isUpstream(call.panel);
  const attributes = {
    id: schedule.id,
    ...(!upstream && { hashid: (schedule.id * 7_919_393).toString(36) }),
    name: schedule.name,
    cron: Object.fromEntries(CRON_KEYS.map((key, index) => [key, schedule.cron[index]]).reverse()),
    is_active: schedule.isActive,
    only_when_online: schedule.onlyWhenOnline,
    ...((upstream || call.panel.dialect.runFields) && runFields(call, schedule)),
    created_at: timestamp(schedule.createdAt),
    updated_at: timestamp(schedule.updatedAt),
    relationships: { tasks: listOf(schedule.tasks.map((task) => taskItem(schedule, task))) },
  };
  return { object: "server_schedule", attributes };
}

function parseSchedule(call: Call): Omit<Schedule, "id" | "tasks" | "createdAt"> {
  const { panel, body } = call;
  if (isUpstream(panel) && body.month === undefined) crash();
  validate(body, {
    name: "required|string|max:191",
    ...Object.fromEntries(CRON_KEYS.map((key) => [key, "required|string"])),
    is_active: "boolean",
  });
  const cron = CRON_KEYS.map((key) => String(body[key])) as CronFields;
  if (!nextRun(cron, "UTC", panel.world.clock.now()))
    fail(400, "DisplayException", "The cron data provided does not evaluate to a valid expression.");
  if (
    panel.dialect.caps !== "usual" &&
    [...runTimes([cron[0], "*", "*", "*", "*"], "UTC", 0, 3_600_000)].length > 60 / LOWER_CAP
  ) {
    overCap(call, "minute", `Schedules may not run more often than every ${LOWER_CAP} minutes.`);
  }
  return {
    name: String(body.name),
    cron,
    isActive: isTrue(body.is_active),
    onlyWhenOnline: panel.dialect.onlyWhenOnline === "honoured" && isTrue(body.only_when_online),
    updatedAt: panel.world.clock.now(),
  };
}

function parseTask({ panel, server, body }: Call): Omit<Task, "id" | "sequenceId"> {
  const upstream = isUpstream(panel);
  const required = upstream ? "" : "required|";
  const powerWords = !upstream && body.action === "power" ? `|in:${POWER_SIGNALS.join()}` : "";
  const takesBackups = upstream || panel.dialect.backupTasks === "accepted";
  const needed = upstream ? "required_unless:action,backup" : "required";
  validate(body, {
    action: `required|in:command,power${takesBackups ? ",backup" : ""}${isPelican(panel) ? ",delete_files" : ""}`,
    payload: body.action === "backup" ? "string" : `${needed}|string${powerWords}`,
    time_offset: "required|integer|min:0|max:900",
    sequence_id: `${required}integer|min:1`,
    continue_on_failure: `${required}boolean`,
  });
  if (body.action === "backup" && backupLimit(server) === 0) {
    fail(403, "HttpForbiddenException", "A backup task cannot be created when the server's backup limit is set to 0.");
  }
  return {
    action: String(body.action),
    payload: String(body.payload ?? ""),
    timeOffset: Number(body.time_offset),
    continueOnFailure: isTrue(body.continue_on_failure),
  };
}

/** Moves the tasks whose positions lie in a range, and notes the edit. */
function shift({ panel }: Call, schedule: Schedule, from: number, to: number, by: number): void {
  for (const task of schedule.tasks) if (task.sequenceId >= from && task.sequenceId <= to) task.sequenceId += by;
  schedule.updatedAt = panel.world.clock.now();
}

export const scheduleRoutes: Routes = {
  "GET ~/schedules": (call) =>
    json(listOf(where(call.server.schedules).map((schedule) => scheduleItem(call, schedule)))),
  "GET ~/schedules/{id}": (call) => json(scheduleItem(call, scheduleOf(call))),
  "POST ~/schedules": (call) => {
    const { panel, server } = call;
    throttleCreate(call, "schedule");
    const wanted = parseSchedule(call);
    if (panel.dialect.caps !== "usual" && server.schedules.size >= LOWER_CAP) {
      overCap(call, "name", `Servers may not have more than ${LOWER_CAP} schedules.`);
    }
    const schedule = insert(server.schedules, {
      ...wanted,
      id: panel.nextId(),
      tasks: [],
      createdAt: wanted.updatedAt,
    });
    return json(scheduleItem(call, schedule));
  },
  "POST ~/schedules/{id}": (call) => json(scheduleItem(call, Object.assign(scheduleOf(call), parseSchedule(call)))),
  "DELETE ~/schedules/{id}": (call) => {
    call.server.schedules.delete(scheduleOf(call).id);
  },
  "POST ~/schedules/{id}/execute": (call) => {
    const { panel, server } = call;
    const schedule = scheduleOf(call);
    if (schedule.tasks.length === 0) {
      fail(400, "DisplayException", "Cannot process schedule for task execution: no tasks are registered.");
    }
    // What is due at once runs within the request, so its refusal is the reply.
    const refusals: Reply[] = [];
    fire(panel, server, schedule, panel.world.clock.now(), ({ reply }) => refusals.push(reply));
    panel.agenda.settle();
    if (refusals[0]) return refusals[0];
    return isUpstream(panel) || panel.dialect.executeStatus === 202 ? json([], 202) : { status: 204 };
  },
  "POST ~/schedules/{id}/tasks": (call) => {
    const schedule = scheduleOf(call);
    const wanted = parseTask(call);
    const cap = call.panel.dialect.caps === "usual" ? 10 : LOWER_CAP;
    if (schedule.tasks.length >= cap) {
      const consequence = "Creating this task would put this schedule over the limit.";
      overCap(call, "action", `Schedules may not have more than ${cap} tasks associated with them. ${consequence}`);
    }
    const end = Math.max(0, ...schedule.tasks.map((task) => task.sequenceId)) + 1;
    const task = {
      ...wanted,
      id: call.panel.nextId(),
      sequenceId: Math.min(Number(call.body.sequence_id ?? end), end),
    };
    shift(call, schedule, task.sequenceId, Infinity, 1);
    schedule.tasks.push(task);
    return json(taskItem(schedule, task));
  },
  "POST ~/schedules/{id}/tasks/{task}": (call) => {
    const schedule = scheduleOf(call);
    const task = taskOf(call, schedule);
    const wanted = parseTask(call);
    // Unlike a create, this is not clamped, so it can leave a gap.
    const sequenceId = Number(call.body.sequence_id ?? task.sequenceId);
    if (sequenceId < task.sequenceId) shift(call, schedule, sequenceId, task.sequenceId - 1, 1);
    else shift(call, schedule, task.sequenceId + 1, sequenceId, -1);
    return json(taskItem(schedule, Object.assign(task, wanted, { sequenceId })));
  },
  "DELETE ~/schedules/{id}/tasks/{task}": (call) => {
    const schedule = scheduleOf(call);
    const task = taskOf(call, schedule);
    schedule.tasks = schedule.tasks.filter((other) => other !== task);
    shift(call, schedule, task.sequenceId + 1, Infinity, -1);
  },
};
