import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { text } from "../../../provider/clients/replies";
import { autoName, defineObject, inPlace, line, parsedBy } from "../../../provider/declaration";
import { HostkitError, messageOf } from "../../../provider/errors";
import { inRounds } from "../../../provider/http/rounds";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { item, listOf } from "../replies";
import { onGameServer, serverArgument } from "../server/server";
import { canonicalPanelCron, combinesDaysUnusually, cronForPanel, mayRunAt, samePanelTimes } from "./cron";
import { storedSchedule } from "./reading";
import { bodyOfTask, task, warningOfLoss } from "./tasks";
import { type Target, targetOf, bodyOf, writeSchedule } from "./writing";

/** The panel's default limit. A host can change it, and the API does not report that. */
const MOST_TASKS = 10;

const schedule = defineObject({
  type: "pebblehost:Schedule",
  api: pebblehostApi,
  evidence: "recorded",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(191))),
    /** When it runs, such as `0 4 * * *`, `30 6 * * mon-fri`, `0 4 L * *` or `@daily`. The panel decides the time zone. */
    cron: inPlace(parsedBy(canonicalPanelCron), samePanelTimes),
    /** What it does, in order. Panels allow 10 tasks unless their host says otherwise. */
    tasks: inPlace(z.array(task).min(1)),
    /** Whether it runs. By default, true. */
    enabled: inPlace(z.boolean().default(true)),
    /** Skip a run while the server is stopped. A new schedule takes false. */
    onlyWhenOnline: inPlace(z.boolean().optional(), { vendorDefault: false }),
  },
  parent: onGameServer,
  identity: ["name"],

  review({ cron, tasks = [] }, { warn }) {
    if (tasks.length > MOST_TASKS)
      warn(
        "tasks",
        `has ${tasks.length} items, and most panels refuse more than ${MOST_TASKS}. Split them over two schedules`,
      );
    if (cron && combinesDaysUnusually(cron))
      warn(
        "cron",
        "restricts the day of the month and the weekday, and the panel runs it on the days that either selects",
      );
  },

  describe: ({ state, args }) => ({ warning: state && warningOfLoss(state.values.tasks, args.tasks) }),

  list: (api, server) => api.send("GET", `${server.path}/schedules`, {}, listOf(storedSchedule)),

  precheck(_api, live, { tasks }, run) {
    if (!live || !tasks || !run.changed("tasks")) return;
    const loss = warningOfLoss(live.tasks, tasks);
    // The preview already warned about the tasks in state, so warn only if the live tasks lose something else.
    if (loss && loss !== warningOfLoss(run.prior.tasks, tasks)) run.warn(loss);
  },

  async create(api, wanted, { parent }) {
    const body = bodyOf({ ...wanted, times: cronForPanel(wanted.cron), enabled: false });
    return (await api.send("POST", `${parent.path}/schedules`, { body }, item(z.object({ id: text })))).id;
  },

  async converge(api, live, wanted, run) {
    const path = `${run.parent.path}/schedules/${live.id}`;
    const write = (target: Target, fresh: boolean): Promise<void> =>
      inRounds(async (again) => writeSchedule(api, path, again || !fresh ? await run.reread() : live, target));
    const times = run.changed("cron") ? cronForPanel(wanted.cron) : live.times;
    const onlyWhenOnline = wanted.onlyWhenOnline ?? live.onlyWhenOnline;
    try {
      await write({ ...wanted, times, onlyWhenOnline, tasks: wanted.tasks.map(bodyOfTask) }, true);
    } catch (error) {
      if (!(error instanceof HostkitError)) throw error;
      run.allowCleanUp();
      const outcome =
        run.phase === "create"
          ? "The new schedule stays disabled until its tasks are complete."
          : await write(targetOf(live), false).then(
              () => "The schedule is as it was before.",
              (failure: unknown) =>
                `It could not be put back, and may be disabled: ${messageOf(failure).split("\n", 1).join()}`,
            );
      throw new HostkitError(error.kind, `${error.message}\n${outcome}`);
    }
    const { nextRunAt } = await run.until("the schedule", () => true);
    if (wanted.enabled && !mayRunAt(wanted.cron, nextRunAt))
      run.warn(`the panel will next run it at ${nextRunAt}, which is not a time that "${wanted.cron}" means`);
  },

  delete: (api, { id }, { parent }) => api.send("DELETE", `${parent.path}/schedules/${id}`),
});

/**
 * A schedule on a game server. It is disabled while its tasks are written, so it never runs half built, and a failed
 * update is undone.
 *
 * @example
 * ```ts
 * new pebblehost.Schedule("nightly", {
 *   server: "1a2b3c4d",
 *   cron: "0 4 * * *",
 *   tasks: [{ command: "say Restarting in a minute" }, { power: "restart", delaySeconds: 60 }],
 * });
 * ```
 *
 * @importId `1a2b3c4d/<id>`: the server, then the schedule's id or name.
 */
export class Schedule extends resourceClass(schedule) {}
export type ScheduleArgs = ArgsOf<typeof schedule>;
