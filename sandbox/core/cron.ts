export type CronFields = [minute: string, hour: string, dayOfMonth: string, month: string, dayOfWeek: string];

const HOUR_MS = 3_600_000;
const RANGES = [
  { min: 0, max: 59, names: [] },
  { min: 0, max: 23, names: [] },
  { min: 1, max: 31, names: [] },
  { min: 1, max: 12, names: "jan feb mar apr may jun jul aug sep oct nov dec".split(" ") },
  { min: 0, max: 7, names: "sun mon tue wed thu fri sat".split(" ") },
] as { min: number; max: number; names: string[] }[];

function parseField(text: string, { min, max, names }: (typeof RANGES)[number]): Set<number> | undefined {
  const numeric = text
    .toLowerCase()
    .replace(/[a-z]+/g, (name) => (names.includes(name) ? String(names.indexOf(name) + min) : name));
  const values = new Set<number>();
  for (const part of numeric.split(",")) {
    const found = /^(?:\*|(\d+)(?:-(\d+))?)(?:\/(\d+))?$/.exec(part);
    if (!found) return undefined;
    const [, first, last, step] = found;
    const from = Number(first ?? min);
    const to = Number(last ?? (step === undefined ? first : undefined) ?? max);
    if (from < min || to > max || from > to || Number(step) === 0) return undefined;
    for (let value = from; value <= to; value += Number(step ?? 1)) values.add(value);
  }
  return values;
}

/** A test of a wall-clock time, given as a date's UTC fields. `undefined` if the fields are not valid cron. */
export function parseCron(fields: CronFields): ((wallClock: Date) => boolean) | undefined {
  const [minutes, hours, days, months, weekdays] = RANGES.map((range, index) => parseField(fields[index] ?? "", range));
  if (!minutes || !hours || !days || !months || !weekdays) return undefined;
  if (weekdays.has(7)) weekdays.add(0);
  // With both day fields restricted, cron runs on either.
  const either = fields[2] !== "*" && fields[4] !== "*";
  return (time) => {
    const [day, weekday] = [days.has(time.getUTCDate()), weekdays.has(time.getUTCDay())];
    const today = months.has(time.getUTCMonth() + 1) && (either ? day || weekday : day && weekday);
    return today && hours.has(time.getUTCHours()) && minutes.has(time.getUTCMinutes());
  };
}

function offsetMs(timeZone: string, time: number): number {
  if (timeZone === "UTC" || timeZone === "Etc/GMT") return 0;
  return Date.parse(`${new Date(time).toLocaleString("sv-SE", { timeZone }).replace(" ", "T")}Z`) - time;
}

/** The times in (`after`, `until`] at which the cron fires, in Unix milliseconds. */
export function* cronTimes(fields: CronFields, timeZone: string, after: number, until: number): Generator<number> {
  const matches = parseCron(fields);
  let offset: number | undefined;
  for (let time = (Math.floor(after / 60_000) + 1) * 60_000; matches && time <= until; time += 60_000) {
    if (offset === undefined || time % HOUR_MS === 0) offset = offsetMs(timeZone, time);
    if (matches(new Date(time + offset))) yield time;
  }
}
