import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { flag } from "../../../provider/clients/replies";
import { isKind, readvised, refuse } from "../../../provider/errors";
import type { CronFields } from "../../../provider/text/cron";
import { item } from "../replies";
import type { LiveSchedule } from "./reading";
import { type StoredTask, type TaskBody, taskOf } from "./tasks";

export interface Settings {
  name: string;
  times: CronFields;
  enabled: boolean;
  onlyWhenOnline: boolean | undefined;
}

/** A whole schedule, in the panel's own spelling. */
export interface Target extends Settings {
  tasks: TaskBody[];
}

export const targetOf = (live: LiveSchedule): Target => ({ ...live, tasks: live.stored.map(({ body }) => body) });

/** Every write carries the whole schedule: a flag that is left out becomes false. */
export function bodyOf({ name, times, enabled, onlyWhenOnline = false }: Settings): object {
  const { minute, hour, dayOfMonth: day_of_month, month, dayOfWeek: day_of_week } = times;
  return { name, minute, hour, day_of_month, month, day_of_week, is_active: enabled, only_when_online: onlyWhenOnline };
}

const sameTask = (present: StoredTask | undefined, wanted: TaskBody): boolean =>
  present !== undefined && isDeepStrictEqual(taskOf(present.body), taskOf(wanted));

/**
 * Tasks are rewritten in place, and only the end of the list grows or shrinks. So no write renumbers another task, and
 * the count never exceeds the larger of the old and the new count.
 */
async function writeTasks(
  api: PebblehostClient,
  path: string,
  stored: StoredTask[],
  wanted: TaskBody[],
): Promise<void> {
  for (const { id } of stored.slice(wanted.length).reverse()) await api.send("DELETE", `${path}/${id}`);
  let position = 0;
  for (const [index, step] of wanted.entries()) {
    const present = stored[index];
    position = present?.position ?? position + 1;
    if (sameTask(present, step)) continue;
    const request = { body: { ...step, sequence_id: position }, repeatable: present !== undefined };
    await api.send("POST", present ? `${path}/${present.id}` : path, request).catch((error: unknown) => {
      if (step.action !== "backup" || !isKind(error, "refused") || error.details.status !== 422) throw error;
      throw readvised(
        error,
        "This panel takes no backup task, and PebbleHost's API lists none. Remove it, and use the panel's own backups.",
      );
    });
  }
}

/** Writes the whole schedule, and keeps it disabled while its tasks are written. */
export async function writeSchedule(
  api: PebblehostClient,
  path: string,
  live: LiveSchedule,
  target: Target,
): Promise<void> {
  let held: Settings = live;
  async function save(settings: Settings): Promise<void> {
    if (isDeepStrictEqual(bodyOf(settings), bodyOf(held))) return;
    const request = { body: bodyOf(settings), repeatable: true };
    const saved = await api.send("POST", path, request, item(z.object({ only_when_online: flag })));
    if (saved.only_when_online !== settings.onlyWhenOnline && settings.onlyWhenOnline !== held.onlyWhenOnline)
      refuse("This panel ignores onlyWhenOnline, so the schedule was taken no further.\nRemove that argument.");
    held = settings;
  }

  // Save onlyWhenOnline first, or a new restart task could start a server that was stopped on purpose.
  await save({ ...held, onlyWhenOnline: target.onlyWhenOnline });
  const { stored } = live;
  if (stored.length !== target.tasks.length || target.tasks.some((step, index) => !sameTask(stored[index], step))) {
    await save({ ...held, enabled: false });
    await writeTasks(api, `${path}/tasks`, stored, target.tasks);
  }
  await save(target);
}
