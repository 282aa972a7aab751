import { z } from "zod";
import { flag, number, text, textOrEmpty } from "../../../provider/clients/replies";
import { line, oneOf, unixText } from "../../../provider/declaration";
import type { ScheduleTask } from "./task";

const linesOf = (patterns: string): string[] =>
  unixText(patterns)
    .split("\n")
    .map((pattern) => pattern.trim())
    .filter(Boolean);

function backupIgnoring(patterns: string): ScheduleTask["backup"] {
  const ignore = linesOf(patterns);
  return ignore.length > 0 ? { ignore } : true;
}

const backup = z
  .union(
    [z.literal(true), z.strictObject({ ignore: z.array(z.string().max(10_000)).optional() })],
    'must be true, or such as { ignore: ["logs"] }',
  )
  .transform((given) => backupIgnoring(given === true ? "" : (given.ignore ?? []).join("\n")));

export const task: z.ZodType<ScheduleTask, ScheduleTask> = z
  .strictObject({
    command: line(10_000).optional(),
    power: oneOf("start", "stop", "restart", "kill").optional(),
    backup: backup.optional(),
    delaySeconds: z.int().min(0).max(900).default(0),
    continueOnFailure: z.boolean().default(false),
  })
  .refine(({ command, power, backup }) => [command, power, backup].filter((part) => part !== undefined).length === 1, {
    error: "must have one of command, power and backup",
  });

/** A task as the panel takes it. */
export interface TaskBody {
  action: string;
  payload: string;
  time_offset: number;
  continue_on_failure: boolean;
}

export interface StoredTask {
  id: string;
  position: number;
  body: TaskBody;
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
  .transform(({ id, sequence_id, ...body }): StoredTask => ({ id, position: sequence_id, body }));

/** An action that we do not offer, such as Pelican's `delete_files`, shows under its own name. */
export function taskOf({ action, payload, time_offset, continue_on_failure }: TaskBody): ScheduleTask {
  const what = action === "backup" ? backupIgnoring(payload) : payload;
  return { [action]: what, delaySeconds: time_offset, continueOnFailure: continue_on_failure };
}

export function bodyOfTask(step: ScheduleTask): TaskBody {
  const { command, power, backup, delaySeconds = 0, continueOnFailure = false } = step;
  const ignore = typeof backup === "object" ? (backup.ignore ?? []) : [];
  const unlessPower = backup ? "backup" : "command";
  return {
    action: power ? "power" : unlessPower,
    payload: power ?? command ?? ignore.join("\n"),
    time_offset: delaySeconds,
    continue_on_failure: continueOnFailure,
  };
}

/** Warns if a rewrite would remove the backup task, or a task that a program cannot declare. */
export function warningOfLoss(present: ScheduleTask[] = [], wanted: ScheduleTask[] | undefined): string | undefined {
  // In a preview, `wanted` may be the marker for an unknown value.
  if (!Array.isArray(wanted)) return undefined;
  const backsUp = wanted.some(({ backup }) => backup);
  const lost = present.flatMap((step, index) => {
    if ("backup" in step) return backsUp ? [] : `task ${index + 1}, its backup. Add { backup: true } to keep one`;
    const action = Object.keys(step).find((key) => !["delaySeconds", "continueOnFailure"].includes(key));
    return task.safeParse(step).success
      ? []
      : `task ${index + 1} (${action}), which cannot be declared. Move it to a schedule of its own to keep it`;
  });
  return lost.length > 0 ? `this removes ${lost.join("; and ")}` : undefined;
}
