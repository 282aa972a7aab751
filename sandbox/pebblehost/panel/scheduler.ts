import { cronTimes } from "../../core/cron";
import { isUpstream, type Panel } from "./call";
import type { GameServer, Schedule } from "./state";

export const POWER_SIGNALS = ["start", "stop", "restart", "kill"];

export function cronTimeZone(panel: Panel, server: GameServer): string {
  return panel.dialect.cronTimeZone === "utc" || isUpstream(panel) ? "UTC" : server.timezone;
}

/** Hands a console line or power signal to the server. False if it could not take it. */
export function deliver(server: GameServer, action: string, payload: string, at: number): boolean {
  if (action === "command" ? !server.running : action === "power" && !POWER_SIGNALS.includes(payload)) return false;
  if (action === "power") server.running = payload === "start" || payload === "restart";
  server.received.push({ action, payload, at });
  return true;
}

export function fire(panel: Panel, server: GameServer, schedule: Schedule, at: number): void {
  if (schedule.onlyWhenOnline && !server.running) return;
  schedule.lastRunAt = schedule.updatedAt = at;
  let dueAt = at;
  let halted = false;
  const ordered = schedule.tasks.toSorted((a, b) => a.sequenceId - b.sequenceId);
  const tasks = ordered.map(({ action, payload, timeOffset, continueOnFailure }) => {
    const task = { action, payload, at: (dueAt += timeOffset * 1000) };
    panel.agenda.at(task.at, () => {
      halted ||= !deliver(server, action, payload, task.at) && !continueOnFailure;
    });
    return task;
  });
  server.runs.push({ scheduleId: schedule.id, name: schedule.name, at, tasks });
}

/**
 * Fires what was due between two times. Called before every request, so each schedule fires as it stood at that
 * minute, half built or not.
 */
export function runSchedules(panel: Panel, after: number, until: number): void {
  for (const server of panel.state.servers.values()) {
    for (const schedule of server.schedules.values()) {
      if (server.conflict || !schedule.isActive || schedule.tasks.length === 0) continue;
      for (const at of cronTimes(schedule.cron, cronTimeZone(panel, server), after, until)) {
        panel.agenda.at(at, () => fire(panel, server, schedule, at));
      }
    }
  }
  panel.agenda.settle(until);
}
