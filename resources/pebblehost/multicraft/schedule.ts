import { z } from "zod";
import { multicraftApi, type MulticraftClient } from "../../../provider/clients/multicraft";
import { number, optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import {
  autoName,
  defineObject,
  ignoringCase,
  inPlace,
  line,
  parsedBy,
  reference,
  remark,
} from "../../../provider/declaration";
import { time } from "../../../provider/http/time";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { lengthOfTime, momentAt, secondsIn, unixSecondsOf } from "../../../provider/text/times";
import { createRecord, listRecords, readRecord, updateRecord } from "./records";
import { audienceId, commandId, describeAudience, describeCommand } from "./schedule-targets";
import { type WantedTiming, followsFrom, isPending, isFinished, nextRun, STATUS } from "./schedule-timing";
import { onServer, serverArgument } from "./server";

/** The panel keeps times as signed 32-bit seconds. */
const LAST_SECOND = 2 ** 31 - 1;
const LONGEST_INTERVAL = 366 * 86_400;

function interval(typed: string): string {
  if (secondsIn(typed) > LONGEST_INTERVAL) throw new Error("must be at most a year. A number counts as seconds");
  return lengthOfTime(secondsIn(typed));
}

function moment(typed: string): string {
  const seconds = unixSecondsOf(typed);
  if (seconds < 1 || seconds > LAST_SECOND) throw new Error("must lie between 1970 and 19 January 2038");
  return momentAt(seconds);
}

const every = z
  .union([z.string(), z.number()], 'must be text such as "6h", or a number of seconds')
  .transform(String)
  .pipe(parsedBy(interval));

const startAt = z
  .union([z.string(), z.date()], "must be text or a plain Date. Inside an Output, use toISOString()")
  .transform((given) => (typeof given === "string" ? given : given.toISOString()))
  .pipe(parsedBy(moment));

const scheduleFields = z.object({
  name: text,
  scheduled_ts: number,
  last_run_ts: optionalNumber,
  interval: optionalNumber,
  command: text,
  run_for: textOrEmpty,
  status: number,
  args: textOrEmpty,
});

/** The time by the panel's clock, which decides what is in the past. The skew is known only to the second. */
function now({ clockSkewMs = 0 }: MulticraftClient): number {
  return Math.floor((time.now() + Math.max(clockSkewMs, 0)) / 1000);
}

function timingOf({ every, startAt, enabled }: { every?: string; startAt?: string; enabled: boolean }): WantedTiming {
  return { start: startAt ? unixSecondsOf(startAt) : undefined, interval: every ? secondsIn(every) : 0, enabled };
}

const schedule = defineObject({
  type: "pebblehost/multicraft:Schedule",
  api: multicraftApi,
  evidence: "vendor docs",
  inputs: {
    /** The server's number, such as `123456`, or its name. */
    server: serverArgument,
    /** The label, unique on the server. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(64))),
    /** A command's name or id. Built-in ones include `Create Backup`, `Restart`, `Save World` and `Admin Say`. */
    command: inPlace(reference, { ...ignoringCase, refersTo: "pebblehost/multicraft:Command" }),
    /** Passed to the command, such as the text for `Admin Say`. By default, none. */
    args: inPlace(remark(128).default("")),
    /** How often it runs, such as `6h` or `1d`, or in seconds. Without this, it runs once. */
    every: inPlace(every.optional(), { removable: true }),
    /**
     * The first run: a `Date`, or a time with its zone such as `2030-01-31 04:00 Europe/Berlin`. With `every`, a past
     * time only sets the rhythm. By default, one interval from now, or in a minute for a single run.
     */
    startAt: inPlace(startAt.optional()),
    /** `server` (the default), `everyone` who is online, or one player's name or id. */
    runFor: inPlace(
      z
        .union([z.literal(-1).transform(() => "everyone"), reference], "must be a word, a name or an id")
        .default("server"),
      ignoringCase,
    ),
    /** Whether it runs. By default, true. */
    enabled: inPlace(z.boolean().default(true)),
  },
  parent: onServer,
  identity: ["name"],

  list: (api, server) => listRecords(api, "Schedule", server.id),

  async detail(api, { id }, { parent, wanted, prior }) {
    const record = await readRecord(api, "Schedule", id, scheduleFields);
    const { name, args, scheduled_ts: due, last_run_ts: lastRun = 0, interval = 0, status } = record;
    const timing = { due, lastRun, interval: Math.max(interval, 0), status };
    const [command, ...commandAka] = await describeCommand(api, parent, record.command);
    const [runFor, ...runForAka] = await describeAudience(api, parent, record.run_for || "0");
    const start = wanted.startAt ?? prior.startAt;
    const started = start && followsFrom(unixSecondsOf(start), timing, now(api), start === prior.startAt);
    return {
      name,
      command,
      args,
      every: interval > 0 ? lengthOfTime(interval) : null,
      startAt: started ? start : momentAt(due),
      runFor,
      enabled: isPending(timing) || isFinished(timing),
      // A single run that is over is as good as disabled, and enabling it must not bring it back.
      aka: { command: commandAka, runFor: runForAka, enabled: isFinished(timing) ? [false] : [] },
      timing,
    };
  },

  async precheck(api, live, { command, runFor }, run) {
    // Progress is silenced here, because the create or the update prints the same message.
    const silent = { parent: run.parent, progress: (): void => undefined };
    if (command && (!live || run.changed("command"))) await commandId(api, command, silent);
    if (runFor && (!live || run.changed("runFor"))) await audienceId(api, run.parent, runFor);
  },

  // The schedule is created paused, because only an update can set `args`.
  create: async (api, wanted, run) =>
    createRecord(api, "Schedule", {
      server_id: run.parent.id,
      name: wanted.name,
      cmd: await commandId(api, wanted.command, run),
      for: await audienceId(api, run.parent, wanted.runFor),
      ts: nextRun(timingOf(wanted), now(api)),
      interval: timingOf(wanted).interval,
      status: STATUS.paused,
    }),

  async converge(api, { id, timing }, wanted, run) {
    const target = timingOf(wanted);
    const retimed = run.changed("startAt") || target.interval !== timing.interval;
    const switched = retimed || run.changed("enabled");
    await updateRecord(api, "Schedule", id, {
      name: run.changed("name") ? wanted.name : undefined,
      command: run.changed("command") ? await commandId(api, wanted.command, run) : undefined,
      args: run.changed("args") ? wanted.args : undefined,
      run_for: run.changed("runFor") ? await audienceId(api, run.parent, wanted.runFor) : undefined,
      interval: retimed ? target.interval : undefined,
      scheduled_ts: retimed || (switched && target.enabled) ? nextRun(target, now(api), timing) : undefined,
      status: switched ? STATUS[target.enabled ? "scheduled" : "paused"] : undefined,
    });
    if ((await run.until("the schedule", () => true)).timing.status === STATUS.suspended) {
      run.progress("the server is suspended, and its schedules do not run until the host lifts that");
    }
  },

  delete: (api, { id }) => api.send("deleteSchedule", { id }),
});

/**
 * A scheduled task on a Multicraft server. Its runs are not drift, and only a change of its times runs it anew.
 *
 * @example
 * ```ts
 * new pebblehost.multicraft.Schedule("backup", { server: 123456, command: "Create Backup", every: "6h" });
 * ```
 *
 * @importId `123456/<id>`: the server, then the schedule's id or name.
 */
export class Schedule extends resourceClass(schedule) {}
export type ScheduleArgs = ArgsOf<typeof schedule>;
