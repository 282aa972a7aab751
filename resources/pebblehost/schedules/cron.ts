// Cron as Pterodactyl reads it, which differs from other crons at the edges. Each difference was seen on a real panel.
import { canonicalCron, cronFields, type CronFields, selections } from "../../../provider/text/cron";

const WEEKDAYS = "sun mon tue wed thu fri sat".split(" ");
/** For each field, its smallest and its largest value to the panel. */
const BOUNDS = [
  [0, 59],
  [0, 23],
  [1, 31],
  [1, 12],
  [0, 7],
] as const;

/** `L` or `15W` as the day of the month, and `5L` or `1#2` as the weekday. */
interface Extras {
  dayOfMonth?: string;
  dayOfWeek?: string;
}

function extraMonthDay(field: string): string | undefined {
  if (field === "lw") throw new Error("has LW, which the panel runs on the wrong days. Write L, or a day such as 28W");
  const day = Number(/^(\d+)w$/.exec(field)?.[1]);
  if (field === "l") return "L";
  return day >= 1 && day <= 31 ? `${day}W` : undefined;
}

function extraWeekday(field: string): string | undefined {
  const [, day = "", which] = /^([0-7]|[a-z]{3})(l|#[1-5])$/.exec(field) ?? [];
  const number = /\d/.test(day) ? Number(day) % 7 : WEEKDAYS.indexOf(day);
  return which && number >= 0 ? `${number}${which.toUpperCase()}` : undefined;
}

/** Splits off the extras, and returns canonical cron text with a plain value in place of each. */
function apart(typed: string): { plain: string; extras: Extras } {
  const fields = typed
    .trim()
    .toLowerCase()
    .replace(/\s*,\s*/g, ",")
    .split(/\s+/);
  const [dayOfMonth, dayOfWeek] = [extraMonthDay(fields[2] ?? ""), extraWeekday(fields[4] ?? "")];
  if (dayOfMonth) fields[2] = dayOfMonth === "L" ? "1" : dayOfMonth.slice(0, -1);
  if (dayOfWeek) fields[4] = dayOfWeek.charAt(0);
  const extras = { ...(dayOfMonth && { dayOfMonth }), ...(dayOfWeek && { dayOfWeek }) };
  return { plain: canonicalCron(fields.join(" ")), extras };
}

/** The canonical form of a `cron` argument. Throws, with the reason, on what is not a schedule. */
export function canonicalPanelCron(typed: string): string {
  const { plain, extras } = apart(typed);
  return Object.values({ ...cronFields(plain), ...extras }).join(" ");
}

interface Meaning {
  minutes: number[];
  hours: number[];
  months: number[];
  /** A day matches if either field selects it. An absent field selects none, but with both absent all days match. */
  monthDays?: number[] | string;
  weekdays?: number[] | string;
}

function meaningOf(text: string): Meaning {
  const { plain, extras } = apart(text);
  const [minutes = [], hours = [], monthDays = [], months = [], weekdays = []] = selections(plain);
  const { dayOfMonth, dayOfWeek } = cronFields(plain);
  const daily = (dayOfMonth !== "*" && monthDays.length === 31) || (dayOfWeek !== "*" && weekdays.length === 7);
  return {
    ...{ minutes, hours, months },
    ...(!daily && dayOfMonth !== "*" && { monthDays: extras.dayOfMonth ?? monthDays }),
    ...(!daily && dayOfWeek !== "*" && { weekdays: extras.dayOfWeek ?? weekdays }),
  };
}

function meaningOrText(text: string): Meaning | string {
  try {
    return meaningOf(text);
  } catch {
    // A panel may hold syntax of its own.
    return text;
  }
}

export const samePanelTimes = { normalize: meaningOrText };

/** Whether other crons would need both day fields to match, where the panel needs one. */
export function combinesDaysUnusually(canonical: string): boolean {
  const days = [cronFields(canonical).dayOfMonth, cronFields(canonical).dayOfWeek];
  return !days.includes("*") && days.some((field) => field.startsWith("*"));
}

/** The minutes or the hours of a canonical field, in the order in which it lists them. */
function stopsOf(field: string, index: number): number[] {
  return field.split(",").flatMap((item) => selections(["*", "*"].with(index, item).join(" "))[index] ?? []);
}

const isRising = (stops: number[]): boolean => stops.every((stop, at) => stop > (stops[at - 1] ?? -1));

/** Rewrites canonical text to avoid the forms that the panel misreads. */
export function cronForPanel(canonical: string): CronFields {
  const { plain, extras } = apart(canonical);
  const selected = selections(plain);
  const fields = plain.split(" ").map((field, index) => {
    const steps = [...field.matchAll(/\/(\d+)/g)].map(([, step]) => Number(step));
    const misread =
      index === 4
        ? field.includes("7")
        : steps.some((step) => step >= (BOUNDS[index]?.[1] ?? 0)) || (index < 2 && !isRising(stopsOf(field, index)));
    return misread ? (selected[index] ?? []).join(",") : field;
  });
  return { ...cronFields(fields.join(" ")), ...extras };
}

function itemAsRead(item: string, index: number): string {
  const [min = 0, max = 0] = BOUNDS[index] ?? [];
  const step = Number(/\/(\d+)$/.exec(item)?.[1]);
  if (step > max) return String(min + (step % (max - min + 1)));
  if (index !== 4) return item;
  if (item === "0-0" || item === "7-7") return "0-6";
  return item.replace(/^(?!sun-)(\w+)-sun$/, "$1-6");
}

/** The values that the panel really runs. It assumes that a list is in rising order, so in `44,3` it finds only 44. */
function listAsRead(field: string, index: number, startsAtZero: boolean): string {
  const stops = /^[\d*/,-]{1,400}$/.test(field) && !/\/0+\b|\d{3}/.test(field) ? stopsOf(field, index) : [];
  if (isRising(stops)) return field;
  const [first = 0] = stops;
  const after = (now: number): number =>
    stops.find((stop, at) => stop > now && (stops[at - 1] ?? Infinity) <= now) ?? first;
  const found: number[] = [];
  for (let [now, before] = [startsAtZero ? 0 : first, -1]; now > before; [now, before] = [after(now), now])
    if (stops.includes(now)) found.push(now);
  return found.join(",");
}

/** Rewrites the panel's stored cron as standard text for the times at which the panel really runs it. */
export function cronAsRead(fields: string[]): string {
  const read = fields.map((field, index) =>
    field
      .split(",")
      .map((item) => {
        const meant = itemAsRead(item.toLowerCase(), index);
        return meant === item.toLowerCase() ? item : meant;
      })
      .join(","),
  );
  read[0] = listAsRead(read[0] ?? "", 0, /^\d+$/.test(read[1] ?? ""));
  read[1] = listAsRead(read[1] ?? "", 1, false);
  // The panel ignores a day field only if it is a plain star. `*/1`, or a star in a list, selects every day.
  const days = [read[2], read[4]].map((field = "") => (/^[*?]$/.test(field) ? "plain" : field));
  if (!days.includes("plain") && days.some((field) => /(^|,)\*(\/1)?(,|$)/.test(field))) read[2] = read[4] = "*";
  return read.join(" ");
}

/** Whether the next run that the panel announces, by its own clock, is one of the times that the text means. */
export function mayRunAt(text: string, nextRunAt: string): boolean {
  const meaning = meaningOrText(text);
  const at = new Date(`${nextRunAt.slice(0, 16)}Z`);
  if (typeof meaning === "string" || Number.isNaN(at.getTime())) return true;
  const { minutes, hours, months, monthDays, weekdays } = meaning;
  const selects = (days: Meaning["weekdays"], day: number): boolean =>
    typeof days === "string" || !!days?.includes(day);
  return (
    minutes.includes(at.getUTCMinutes()) &&
    hours.includes(at.getUTCHours()) &&
    months.includes(at.getUTCMonth() + 1) &&
    ((!monthDays && !weekdays) || selects(monthDays, at.getUTCDate()) || selects(weekdays, at.getUTCDay()))
  );
}
