// Lengths of time and moments as people write them. Each function throws, with the reason, on a bad one.

const UNITS: [name: RegExp, seconds: number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 604_800],
];

/** Reads `6h`, `1h 30m`, `2 days`, or a number of seconds. */
export function secondsIn(typed: string): number {
  const text = typed.trim().toLowerCase();
  const part = /(\d+(?:\.\d+)?)\s*([a-z]+)\s*/g;
  const parts = [...text.matchAll(part)].map(
    ([, amount, unit = ""]) => Number(amount) * (UNITS.find(([name]) => name.test(unit))?.[1] ?? NaN),
  );
  const sum = text.replace(part, "") === "" ? parts.reduce((a, b) => a + b, 0) : NaN;
  const seconds = /^\d+$/.test(text) ? Number(text) : Math.round(sum);
  if (!(seconds >= 1)) throw new Error('must be a length of time such as "30m", "6h" or "1d", or a number of seconds');
  return seconds;
}

/** In the largest unit that fits exactly, such as `90m`. */
export function lengthOfTime(seconds: number): string {
  const [unit, size] = Object.entries({ d: 86_400, h: 3600, m: 60 }).find(([, one]) => seconds % one === 0) ?? ["s", 1];
  return `${seconds / size}${unit}`;
}

const MOMENT = /^(\d{4}-\d\d-\d\d)[T ]\s*(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*(.*)$/i;
const EXAMPLES = '"2030-01-31T04:00:00Z", "2030-01-31 04:00 +01:00" or "2030-01-31 04:00 Europe/Berlin"';

function offsetMs(zone: string, at: number): number {
  const [matched, sign, hours = 0, minutes = 0] =
    /^(?:Z$|UTC|GMT)?(?:([+-])([01]?\d)(?::?([0-5]\d))?)?$/i.exec(zone) ?? [];
  if (matched) return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  // Abbreviations are left out: CST and IST each stand for several zones.
  if (!zone.includes("/")) throw new RangeError(zone);
  const parts = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" }).formatToParts(at);
  return offsetMs(parts.find(({ type }) => type === "timeZoneName")?.value ?? "", at);
}

/** Reads a date and a time with its zone. */
export function unixSecondsOf(typed: string): number {
  const [, date, hour = "", minute, second = "00", zone] = MOMENT.exec(typed.trim()) ?? [];
  if (!zone) throw new Error(`must be a Date, or a date and time with its zone, such as ${EXAMPLES}`);
  const wallClock = `${date}T${hour.padStart(2, "0")}:${minute}:${second}Z`;
  const ms = Date.parse(wallClock);
  if (Number.isNaN(ms) || momentAt(ms / 1000) !== wallClock) throw new Error("names a day or time that does not exist");
  try {
    // A zone's offset depends on the moment, so it is looked up again at the first estimate.
    return (ms - offsetMs(zone, ms - offsetMs(zone, ms))) / 1000;
  } catch {
    throw new Error(`has an unknown time zone. Write it as in ${EXAMPLES}`);
  }
}

/** Such as `2030-01-31T04:00:00Z`. */
export function momentAt(unixSeconds: number): string {
  return new Date(unixSeconds * 1000).toISOString().replace(".000", "");
}

/** A time that fits in a file's name and sorts in order, such as 20260314T031502Z. */
export function timeForNames(unixMs: number): string {
  return new Date(unixMs).toISOString().replace(/[-:]|\.\d+/g, "");
}
