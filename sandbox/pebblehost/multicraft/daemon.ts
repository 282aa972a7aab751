import type { Panel } from "./call";
import type { Schedule, Server } from "./state";

const [SCHEDULED, RESCHEDULED, DONE, EXPIRED, FAILED, SUSPENDED] = [0, 1, 2, 4, 5, 6];
/** A run that is overdue by more than this when the daemon first sees it counts as missed. */
const GRACE_SECONDS = 60;
/** How late the daemon is, which shows only where the next time counts from the run. */
const LAG_SECONDS = 5;

export function execute(server: Server, line: string): void {
  server.log.push(line);
  if (/^builtin:(start|restart)/.test(line)) server.running = true;
  if (/^builtin:(stop|kill)/.test(line)) server.running = false;
}

function nextOnGrid({ scheduled_ts: start, interval }: Schedule, after: number): number {
  return start + (Math.floor((after - start) / interval) + 1) * interval;
}

function dueTime({ dialect }: Panel, schedule: Schedule): number {
  const { status, scheduled_ts: scheduled, last_run_ts: lastRun, interval } = schedule;
  if (status !== SCHEDULED && status !== RESCHEDULED) return Infinity;
  const countsFromLastRun = status === RESCHEDULED && dialect.timeAfterRun === "unchanged" && interval > 0;
  return countsFromLastRun ? Math.max(scheduled, lastRun + interval) : scheduled;
}

function run({ dialect, state }: Panel, server: Server, schedule: Schedule, at: number): void {
  const { id: scheduleId, name, args, interval, run_for: runFor } = schedule;
  const command = state.commands.get(schedule.command);
  schedule.last_run_ts = at;
  if (!command) return void (schedule.status = FAILED);
  schedule.status = interval > 0 ? RESCHEDULED : DONE;
  if (runFor <= 0 || state.players.get(runFor)?.status === "online") {
    state.runs.push({ scheduleId, name, at: at * 1000, run: command.run, args });
    execute(server, `${command.run} ${args}`.trim());
  }
  if (interval <= 0 || dialect.timeAfterRun === "unchanged") return;
  schedule.scheduled_ts =
    dialect.timeAfterRun === "wholeIntervals" ? nextOnGrid(schedule, at) : at + LAG_SECONDS + interval;
}

function catchUp(panel: Panel, server: Server, schedule: Schedule, since: number, now: number): void {
  const { pastTime } = panel.dialect;
  if (server.suspended && dueTime(panel, schedule) < Infinity) schedule.status = SUSPENDED;
  if (!server.suspended && schedule.status === SUSPENDED) schedule.status = SCHEDULED;
  if (pastTime !== "fires" && dueTime(panel, schedule) < since - GRACE_SECONDS) {
    if (pastTime === "skipsAhead" && schedule.interval > 0) schedule.scheduled_ts = nextOnGrid(schedule, since);
    else schedule.status = EXPIRED;
  }
  for (let due = dueTime(panel, schedule); due <= now; due = dueTime(panel, schedule)) {
    run(panel, server, schedule, Math.max(due, since));
  }
}

/** Does what the daemon would have done between two times, in Unix seconds. */
export function runSchedules(panel: Panel, since: number, now: number): void {
  const { schedules, servers, runs } = panel.state;
  for (const schedule of schedules.values()) {
    const server = servers.get(schedule.server_id);
    if (server) catchUp(panel, server, schedule, since, now);
  }
  runs.sort((a, b) => a.at - b.at);
}
