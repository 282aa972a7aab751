import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { flag, number, text, textOrEmpty } from "../../../provider/clients/replies";
import { line, oneOf } from "../../../provider/declaration";
import type { ScheduleTask } from "./task";

export const task: z.ZodType<ScheduleTask, ScheduleTask> = z
  .strictObject({
    command: line(10_000).optional(),
    power: oneOf("start", "stop", "restart", "kill").optional(),
    delaySeconds: z.int().min(0).max(900).default(0),
    continueOnFailure: z.boolean().default(false),
  })
  .refine(({ command, power }) => (command === undefined) !== (power === undefined), {
    error: "must have either command or power",
  });

export interface StoredTask {
  id: string;
  position: number;
  task: ScheduleTask;
}

export const storedTask = z
  .object({
    id: text,
    sequence_id: number,
    action: z.string(),
    payload: textOrEmpty,
    time_offset: number,
    continue_on_failure: flag,
  })
  .transform(({ id, sequence_id, action, payload, time_offset, continue_on_failure }): StoredTask => ({
    id,
    position: sequence_id,
    // An action that we do not offer, such as Pterodactyl's backup, shows under its own name.
    task: { [action]: payload, delaySeconds: time_offset, continueOnFailure: continue_on_failure },
  }));

/**
 * Makes a schedule's tasks the wanted ones. Each is rewritten where it stands, and only the end of the list grows or
 * shrinks: no write then renumbers another task, and their count never passes the larger of before and after.
 */
export async function writeTasks(
  api: PebblehostClient,
  schedulePath: string,
  stored: StoredTask[],
  wanted: ScheduleTask[],
): Promise<void> {
  const path = `${schedulePath}/tasks`;
  for (const { id } of stored.slice(wanted.length).reverse()) await api.send("DELETE", `${path}/${id}`);
  let position = 0;
  for (const [index, step] of wanted.entries()) {
    const present = stored[index];
    position = present?.position ?? position + 1;
    if (isDeepStrictEqual({ ...present?.task }, { ...step })) continue;
    const body = {
      action: step.power ? "power" : "command",
      payload: step.power ?? step.command,
      time_offset: step.delaySeconds,
      sequence_id: position,
      continue_on_failure: step.continueOnFailure,
    };
    await api.send("POST", present ? `${path}/${present.id}` : path, { body, repeatable: present !== undefined });
  }
}
