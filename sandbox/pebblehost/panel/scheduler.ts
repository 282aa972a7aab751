import { EarlyReply } from "../../core/simulator";
import { linesOf, takeBackup } from "./backups";
import { conflictOf, isUpstream, type Panel } from "./call";
import { runTimes } from "./cron";
import { pathOf, removeTree } from "./disk";
import { POWER_SIGNALS, powerState, signalPower, typeCommand } from "./power";
import type { GameServer, Schedule } from "./state";

export function cronTimeZone(panel: Panel, server: GameServer): string {
  return panel.dialect.cronTimeZone === "utc" || isUpstream(panel) ? "UTC" : server.timezone;
}

/** False if the node could not take it. The panel's own refusals are thrown. */
function perform(panel: Panel, server: GameServer, action: string, payload: string, at: number): boolean {
  if (server.nodeDown || (action === "power" && !POWER_SIGNALS.includes(payload))) return false;
  if (action === "command") return typeCommand(panel, server, payload, at);
  if (action === "power") {
    signalPower(panel, server, payload, at);
    return true;
  }
  if (action === "backup") takeBackup(panel, server, at, { ignored: linesOf(payload), scheduled: true });
  if (action === "delete_files") for (const name of linesOf(payload)) removeTree(server, pathOf(name), at);
  server.received.push({ action, payload, at });
  return true;
}

/** `onRefusal` hears of a task that the panel itself refused, which ends the run whatever the task allows. */
export function fire(
  panel: Panel,
  server: GameServer,
  schedule: Schedule,
  at: number,
  onRefusal?: (refusal: EarlyReply) => void,
): void {
  if (schedule.onlyWhenOnline && (server.nodeDown || ["offline", "stopping"].includes(powerState(server)))) return;
  schedule.lastRunAt = schedule.updatedAt = at;
  let dueAt = at;
  let halted = false;
  const ordered = schedule.tasks.toSorted((a, b) => a.sequenceId - b.sequenceId);
  const tasks = ordered.map(({ action, payload, timeOffset, continueOnFailure }) => {
    const task = { action, payload, at: (dueAt += timeOffset * 1000) };
    panel.agenda.at(task.at, () => {
      try {
        halted ||= !perform(panel, server, action, payload, task.at) && !continueOnFailure;
      } catch (error) {
        if (!(error instanceof EarlyReply)) throw error;
        halted = true;
        onRefusal?.(error);
      }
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
      if (conflictOf(server) || !schedule.isActive || schedule.tasks.length === 0) continue;
      for (const at of runTimes(schedule.cron, cronTimeZone(panel, server), after, until)) {
        panel.agenda.at(at, () => fire(panel, server, schedule, at));
      }
    }
  }
  panel.agenda.settle(until);
}
