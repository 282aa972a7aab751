// What the panel says of a schedule.
import { z } from "zod";
import { flag, text, textOrEmpty } from "../../../provider/clients/replies";
import { cronFields } from "../../../provider/text/cron";
import { listOf } from "../replies";
import { cronAsRead } from "./cron";
import { storedTask, taskOf } from "./tasks";

const field = text.transform((typed) => typed.replace(/\s/g, ""));

export const storedSchedule = z
  .object({
    id: text,
    name: text,
    cron: z.object({ minute: field, hour: field, day_of_month: field, month: field, day_of_week: field }),
    is_active: flag,
    only_when_online: flag,
    // PebbleHost's panel omits this field.
    next_run_at: textOrEmpty,
    relationships: z.object({ tasks: listOf(storedTask) }),
  })
  .transform(({ id, name, cron, is_active, only_when_online, next_run_at, relationships }) => {
    const stored = relationships.tasks.toSorted((a, b) => a.position - b.position);
    const fields = [cron.minute, cron.hour, cron.day_of_month, cron.month, cron.day_of_week];
    return {
      id,
      name,
      cron: cronAsRead(fields),
      times: cronFields(fields.join(" ")),
      enabled: is_active,
      onlyWhenOnline: only_when_online,
      nextRunAt: next_run_at,
      tasks: stored.map(({ body }) => taskOf(body)),
      stored,
    };
  });

export type LiveSchedule = z.output<typeof storedSchedule>;
