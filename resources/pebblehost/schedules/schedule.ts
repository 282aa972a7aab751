import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { flag, text } from "../../../provider/clients/replies";
import { autoName, cron, defineObject, inPlace, line, sameTimes } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { cronFields } from "../../../provider/text/cron";
import { item, listOf } from "../replies";
import { onGameServer, serverArgument } from "../server/server";
import { storedTask, task, writeTasks } from "./tasks";

const field = text.transform((typed) => typed.replace(/\s/g, ""));

const storedSchedule = z
  .object({
    id: text,
    name: text,
    cron: z.object({ minute: field, hour: field, day_of_month: field, month: field, day_of_week: field }),
    is_active: flag,
    only_when_online: flag,
    relationships: z.object({ tasks: listOf(storedTask) }),
  })
  .transform(({ id, name, cron, is_active, only_when_online, relationships }) => {
    const stored = relationships.tasks.toSorted((a, b) => a.position - b.position);
    return {
      id,
      name,
      cron: [cron.minute, cron.hour, cron.day_of_month, cron.month, cron.day_of_week].join(" "),
      enabled: is_active,
      onlyWhenOnline: only_when_online,
      tasks: stored.map(({ task }) => task),
      stored,
    };
  });

interface Settings {
  name: string;
  cron: string;
  enabled: boolean;
  onlyWhenOnline: boolean | undefined;
}

/** Every write carries the whole schedule: a flag that is left out becomes false. */
function bodyOf({ name, cron, enabled, onlyWhenOnline = false }: Settings): object {
  const { minute, hour, dayOfMonth, month, dayOfWeek } = cronFields(cron);
  const times = { minute, hour, day_of_month: dayOfMonth, month, day_of_week: dayOfWeek };
  return { name, ...times, is_active: enabled, only_when_online: onlyWhenOnline };
}

const schedule = defineObject({
  type: "pebblehost:Schedule",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(191))),
    /** When it runs, such as `0 4 * * *`, `30 6 * * mon-fri` or `@daily`. The panel decides the time zone. */
    cron: inPlace(cron, sameTimes),
    /** What it does, in order. Panels allow 10 tasks unless their host says otherwise. */
    tasks: inPlace(z.array(task).min(1)),
    /** Whether it runs. By default, true. */
    enabled: inPlace(z.boolean().default(true)),
    /** Skip a run while the server is stopped. A new schedule takes false. */
    onlyWhenOnline: inPlace(z.boolean().optional(), { usual: false }),
  },
  parent: onGameServer,
  identity: ["name"],

  list: (api, server) => api.send("GET", `${server.path}/schedules`, {}, listOf(storedSchedule)),

  async create(api, wanted, { parent }) {
    const body = bodyOf({ ...wanted, enabled: false });
    return (await api.send("POST", `${parent.path}/schedules`, { body }, item(z.object({ id: text })))).id;
  },

  async converge(api, live, wanted, run) {
    const path = `${run.parent.path}/schedules/${live.id}`;
    const onlyWhenOnline = wanted.onlyWhenOnline ?? live.onlyWhenOnline;
    const save = (settings: Settings): Promise<{ only_when_online: boolean }> =>
      api.send("POST", path, { body: bodyOf(settings), repeatable: true }, item(z.object({ only_when_online: flag })));

    // First and alone: without it, a restart task would start a server that was stopped on purpose.
    if (
      run.changed("onlyWhenOnline") &&
      (await save({ ...live, onlyWhenOnline })).only_when_online !== onlyWhenOnline
    ) {
      refuse("This panel ignores onlyWhenOnline, so the schedule was taken no further.\nRemove that argument.");
    }
    const rebuilding = run.changed("tasks");
    if (rebuilding) {
      if (live.enabled) await save({ ...live, onlyWhenOnline, enabled: false });
      await writeTasks(api, path, live.stored, wanted.tasks).catch((error: unknown) => {
        run.progress("the schedule stays disabled until its tasks are complete");
        throw error;
      });
    }
    if (run.changed("name", "cron", "enabled") || (rebuilding && wanted.enabled)) {
      await save({ ...wanted, onlyWhenOnline });
    }
  },

  delete: (api, { id }, { parent }) => api.send("DELETE", `${parent.path}/schedules/${id}`),
});

/** A schedule on a game server. It is disabled while its tasks are written, so it never runs half built. */
export class Schedule extends resourceClass(schedule) {}
export type ScheduleArgs = ArgsOf<typeof schedule>;
