// Cron as the panel reads it, which is not always as cron(5) does.
import type { CronFields } from "../../core/cron";

const [MINUTE_MS, HOUR_MS, DAY_MS] = [60_000, 3_600_000, 86_400_000];
/** Far enough to find a 29 February. */
const LOOK_AHEAD_MS = 8 * 366 * DAY_MS;

interface Field {
  min: number;
  max: number;
  /** The first stands for 1, so `SUN` is 7. */
  names?: string[];
}

const MINUTE: Field = { min: 0, max: 59 };
const HOUR: Field = { min: 0, max: 23 };
const DAY: Field = { min: 1, max: 31 };
const MONTH: Field = { min: 1, max: 12, names: "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ") };
const WEEKDAY: Field = { min: 0, max: 7, names: "MON TUE WED THU FRI SAT SUN".split(" ") };

/** Tests a wall-clock time, given as a date's UTC fields. */
type Test = (time: Date) => boolean;

/** What the text allows. The panel's search can still pass over such a time: see `hop`. */
export interface Cron {
  onDay: Test;
  inHour: Test;
  atTime: Test;
  hopMinutes(current: number): number;
  hopHours(current: number): number;
}

function numberOf(word: string, { min, max, names = [] }: Field): number | undefined {
  const value = /^\d+$/.test(word) ? Number(word) : names.indexOf(word.toUpperCase()) + 1 || NaN;
  return value >= min && value <= max ? value : undefined;
}

function valuesOf(item: string, field: Field, largestStep = field.max): number[] | undefined {
  const found = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/([1-9]\d*))?$/.exec(item);
  if (!found) return undefined;
  const [, first, last, stepText] = found;
  const from = first === undefined ? field.min : numberOf(first, field);
  const to = first === undefined ? field.max : numberOf(last ?? first, field);
  if (from === undefined || to === undefined) return undefined;
  if (stepText && (from > to || !/^(\*|\d+-\d+)\//.test(item))) return undefined;
  const step = Number(stepText ?? 1);
  // Too large a step wraps round the field, and the range is forgotten.
  if (step > largestStep) return [field.min + (step % (field.max - field.min + 1))];
  // A backward range is well formed and holds nothing.
  return Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, index) => from + index * step);
}

function plainItem(item: string, field: Field, read: (time: Date) => number): Test | undefined {
  const values = valuesOf(item, field);
  return values && ((time) => values.includes(read(time)));
}

function dayOfSameMonth(time: Date, day: number): Date {
  return new Date(Date.UTC(time.getUTCFullYear(), time.getUTCMonth(), day));
}

function monthLength(time: Date): number {
  return new Date(Date.UTC(time.getUTCFullYear(), time.getUTCMonth() + 1, 0)).getUTCDate();
}

function nearestWorkday(time: Date, day: number): number | undefined {
  if (day > monthLength(time)) return undefined;
  const near = [day - 1, day + 1, day - 2, day + 2].filter((other) => other >= 1 && other <= monthLength(time));
  return [day, ...near]
    .map((other) => dayOfSameMonth(time, other))
    .find((date) => date.getUTCDay() % 6 !== 0)
    ?.getUTCDate();
}

function dayItem(item: string): Test | undefined {
  if (item === "L") return (time) => time.getUTCDate() === monthLength(time);
  if (!item.endsWith("W")) return plainItem(item, DAY, (time) => time.getUTCDate());
  // `LW` is taken for day 0, the last of the month before.
  const day = item === "LW" ? 0 : numberOf(item.slice(0, -1), DAY);
  return day === undefined ? undefined : (time) => time.getUTCDate() === nearestWorkday(time, day);
}

function weekdayItem(item: string): Test | undefined {
  const [, word, nth] = /^(\w+)(?:L|#([1-5]))$/.exec(item) ?? [];
  if (word !== undefined) {
    const weekday = numberOf(word, WEEKDAY);
    const inWeek: Test = (time) =>
      nth ? Math.ceil(time.getUTCDate() / 7) === Number(nth) : time.getUTCDate() + 7 > monthLength(time);
    return weekday === undefined ? undefined : (time) => time.getUTCDay() === weekday % 7 && inWeek(time);
  }
  const digits = String(numberOf(item, WEEKDAY) ?? item);
  const text = digits.startsWith("7-") ? `0${digits.slice(1)}` : digits.replace(/-0$/, "-7");
  // Sunday counts as 7 only where that digit is written, so a range that ends in `SUN` misses it.
  const sunday = text.includes("7") ? 7 : 0;
  return plainItem(text, WEEKDAY, (time) => time.getUTCDay() || sunday);
}

function anyOf(text: string, parseItem: (item: string) => Test | undefined): Test | undefined {
  const tests = text.split(",").map(parseItem);
  return tests.includes(undefined) ? undefined : (time) => tests.some((test) => test?.(time));
}

/** `undefined` if the text is malformed. What is well formed may still never fire: see `nextRun`. */
export function readCron([minute, hour, day, month, weekday]: CronFields): Cron | undefined {
  const minutes = anyOf(minute, (item) => plainItem(item, MINUTE, (time) => time.getUTCMinutes()));
  const hours = anyOf(hour, (item) => plainItem(item, HOUR, (time) => time.getUTCHours()));
  const months = anyOf(month, (item) => plainItem(item, MONTH, (time) => time.getUTCMonth() + 1));
  const days = anyOf(day === "?" ? "*" : day, dayItem);
  const weekdays = anyOf(weekday === "?" ? "*" : weekday, weekdayItem);
  if (!minutes || !hours || !months || !days || !weekdays || (day === "?" && weekday === "?")) return undefined;
  if (day.includes(",") && /[LW]/.test(day)) return undefined;
  const either = [day, weekday].every((text) => text !== "*" && text !== "?");
  const atTime: Test = (time) => hours(time) && minutes(time);
  const hasTime = Array.from({ length: 1440 }).some((_, index) => atTime(new Date(index * MINUTE_MS)));
  return {
    atTime,
    inHour: hours,
    hopMinutes: hop(minute, MINUTE),
    hopHours: hop(hour, HOUR),
    onDay: (time) => hasTime && months(time) && (either ? days(time) || weekdays(time) : days(time) && weekdays(time)),
  };
}

function offsetReader(timeZone: string): (time: number) => number {
  if (timeZone === "UTC" || timeZone === "Etc/GMT") return () => 0;
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  return (time) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(time)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
  };
}

/**
 * How many minutes or hours the search moves on. It takes the list to be in rising order, so of `44,3` it finds only 44.
 * And it wraps a step one sooner than the test does, so `18-21/23` is never found at all.
 */
function hop(text: string, field: Field): (current: number) => number {
  const stops = text.split(",").flatMap((item) => valuesOf(item, field, field.max - 1) ?? []);
  const hops = Array.from({ length: field.max + 1 }, (_, current) => {
    const target =
      stops.find((stop, index) => stop > current && (stops[index - 1] ?? Infinity) <= current) ?? stops[0] ?? 0;
    return target > current ? target - current : target - current + field.max + 1;
  });
  return (current) => hops[current] ?? 1;
}

/** The first run after a whole minute of the wall clock, or a time past `limit`. */
function search(cron: Cron, start: number, limit: number): number {
  let time = start;
  while (time <= limit) {
    const date = new Date(time);
    if (!cron.onDay(date)) time += DAY_MS - (time % DAY_MS);
    else if (!cron.inHour(date)) time += cron.hopHours(date.getUTCHours()) * HOUR_MS - (time % HOUR_MS);
    else if (time === start || !cron.atTime(date)) time += cron.hopMinutes(date.getUTCMinutes()) * MINUTE_MS;
    else break;
  }
  return time;
}

/** The times in (`after`, `until`] at which the panel runs a schedule, in Unix milliseconds. */
export function* runTimes(fields: CronFields, timeZone: string, after: number, until: number): Generator<number> {
  const start = after - (after % MINUTE_MS);
  const cron = start + MINUTE_MS <= until && readCron(fields);
  if (!cron) return;
  const offsetAt = offsetReader(timeZone);
  const limit = until + offsetAt(until) + HOUR_MS;
  let wallClock = start + offsetAt(start);
  let last = after;
  while ((wallClock = search(cron, wallClock, limit)) <= limit) {
    const time = wallClock - offsetAt(wallClock - offsetAt(wallClock));
    if (time > until) return;
    // Where the clocks change, two wall-clock times can be one moment.
    if (time > last) yield (last = time);
  }
}

/** The panel refuses a schedule that has none. */
export function nextRun(fields: CronFields, timeZone: string, after: number): number | undefined {
  const [next] = runTimes(fields, timeZone, after, after + LOOK_AHEAD_MS);
  return next;
}
