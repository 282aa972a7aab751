// Cron text as people write it, reduced to the five numeric fields that every cron understands.
// Cron libraries compute run times. None gives back a portable spelling, or tells how two restricted day fields combine.

export interface CronFields {
  minute: string;
  hour: string;
  dayOfMonth: string;
  month: string;
  dayOfWeek: string;
}

interface Unit {
  label: string;
  min: number;
  max: number;
  names?: string[];
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");
const WEEK: Unit = { label: "day of the week", min: 0, max: 7, names: WEEKDAYS };
const UNITS: Unit[] = [
  { label: "minute", min: 0, max: 59 },
  { label: "hour", min: 0, max: 23 },
  { label: "day of the month", min: 1, max: 31 },
  { label: "month", min: 1, max: 12, names: MONTHS },
  WEEK,
];
const LONGEST_MONTHS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const MACROS = new Map([
  ["@hourly", "0 * * * *"],
  ["@daily", "0 0 * * *"],
  ["@midnight", "0 0 * * *"],
  ["@weekly", "0 0 * * 0"],
  ["@monthly", "0 0 1 * *"],
  ["@yearly", "0 0 1 1 *"],
  ["@annually", "0 0 1 1 *"],
]);

function numberOf(word: string, { label, min, max, names = [] }: Unit): number {
  const named = word.length >= 3 ? names.findIndex((name) => name.startsWith(word)) : -1;
  const byName = named < 0 ? NaN : named + min;
  const value = /^\d+$/.test(word) ? Number(word) : byName;
  if (value >= min && value <= max) return value;
  const orName = names[1] ? `, or a name such as ${names[1].slice(0, 3)}` : "";
  throw new Error(`has "${word}" as its ${label}, which must be from ${min} to ${max}${orName}`);
}

function span(from: number, to: number): string {
  return from === to ? String(from) : `${from}-${to}`;
}

/** One item of a list, in forms that no cron reads differently: no `5/15`, and no range that wraps around. */
function canonicalItem(item: string, unit: Unit): string[] {
  const { label, min, max } = unit;
  const [matched, first, last, every] = /^(?:[*?]|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item) ?? [];
  if (!matched) throw new Error(`has "${item}" as its ${label}, which must read like *, 5, 1-5, 1,3 or */2`);
  const step = Number(every ?? 1);
  const size = unit === WEEK ? 7 : max - min + 1;
  if (step < 1 || step > size) throw new Error(`has the step ${step} in its ${label}, which must be from 1 to ${size}`);
  const stepped = step === 1 ? "" : `/${step}`;
  if (first === undefined) return [`*${stepped}`];

  const end = min + size - 1;
  const from = numberOf(first, unit);
  const impliedEnd = every === undefined ? from : Math.max(from, end);
  let to = last === undefined ? impliedEnd : numberOf(last, unit);
  if (unit === WEEK && to === 0 && from > 0) to = 7;
  if (from === to) return [String(unit === WEEK ? from % 7 : from)];
  if (from < to) return [span(from, to) + stepped];
  if (step > 1) throw new Error(`has "${item}" as its ${label}; a range with a step must run upwards`);
  return [...(from <= end ? [span(from, end)] : []), span(min, to)];
}

function canonicalField(field: string, unit: Unit): string {
  const items = field.split(",").flatMap((item) => canonicalItem(item, unit));
  return items.includes("*") ? "*" : [...new Set(items)].join(",");
}

/** The values that a canonical field selects, in order. */
function expand(field: string, unit: Unit): number[] {
  const values = field.split(",").flatMap((item) => {
    const [range = "", step = "1"] = item.split("/");
    const [from = unit.min, to = from] = range === "*" ? [unit.min, unit.max] : range.split("-").map(Number);
    return Array.from({ length: Math.floor((to - from) / Number(step)) + 1 }, (_, n) => from + n * Number(step));
  });
  return [...new Set(values.map((value) => (unit === WEEK ? value % 7 : value)))].sort((a, b) => a - b);
}

/** For each field of canonical text, the values that it selects. */
export function selections(canonical: string): number[][] {
  const fields = canonical.split(" ");
  return UNITS.map((unit, index) => expand(fields[index] ?? "*", unit));
}

/** Five numeric fields with single spaces. Throws, with the reason, on what is not a schedule. */
export function canonicalCron(typed: string): string {
  const text = typed.trim().toLowerCase();
  if (text.startsWith("@") && !MACROS.has(text)) {
    throw new Error(`must be five fields, or one of ${[...MACROS.keys()].join(", ")}`);
  }
  const fields = (MACROS.get(text) ?? text).split(/\s+/).join(" ").replace(/ ?, ?/g, ",").split(" ").filter(Boolean);
  if (fields.length !== UNITS.length) {
    throw new Error(
      `must have five fields (minute, hour, day of the month, month, day of the week), such as "0 4 * * *", but has ${fields.length}` +
        (fields.length > UNITS.length ? ". Leave out seconds, years and the command" : ""),
    );
  }
  const canonical = UNITS.map((unit, index) => canonicalField(fields[index] ?? "", unit)).join(" ");
  const [, , [firstDay = 1] = [], months = []] = selections(canonical);
  if (canonical.endsWith(" *") && months.every((month) => firstDay > (LONGEST_MONTHS[month - 1] ?? 0))) {
    throw new Error(`would never run: none of its months has a day ${firstDay}`);
  }
  return canonical;
}

/** The fields of canonical text. */
export function cronFields(canonical: string): CronFields {
  const [minute = "*", hour = "*", dayOfMonth = "*", month = "*", dayOfWeek = "*"] = canonical.split(" ");
  return { minute, hour, dayOfMonth, month, dayOfWeek };
}

function simplestField(field: string, unit: Unit): string {
  const values = expand(field, unit);
  const [first = unit.min, second = first] = values;
  if (values.length === 1) return String(first);
  const stepped = second - first === 1 ? "*" : `*/${second - first}`;
  return expand(stepped, unit).join() === values.join() ? stepped : field;
}

/** The same schedule, with each field reduced to a star, a number or a star with a step where that is possible. */
export function simplestCron(canonical: string): string {
  const fields = canonical.split(" ");
  const simple = cronFields(UNITS.map((unit, index) => simplestField(fields[index] ?? "*", unit)).join(" "));
  const { dayOfMonth, dayOfWeek } = cronFields(canonical);
  // Where neither day field starts with a star, a day that either selects counts. Else both must select it.
  const either = !dayOfMonth.startsWith("*") && !dayOfWeek.startsWith("*");
  if (simple.dayOfMonth !== "*" && simple.dayOfWeek !== "*") Object.assign(simple, { dayOfMonth, dayOfWeek });
  else if (either) Object.assign(simple, { dayOfMonth: "*", dayOfWeek: "*" });
  return Object.values(simple).join(" ");
}

function meaningOf(text: string): unknown {
  try {
    const canonical = canonicalCron(text);
    const { dayOfMonth, dayOfWeek } = cronFields(canonical);
    const days = [dayOfMonth, dayOfWeek];
    // How two restricted day fields combine depends on whether they start with a star.
    return [selections(canonical), days.includes("*") ? [] : days.map((field) => field.startsWith("*"))];
  } catch {
    // A panel may hold syntax of its own.
    return text;
  }
}

/** Two cron texts are equal if they select the same times. */
export const sameTimes = { normalize: meaningOf };
