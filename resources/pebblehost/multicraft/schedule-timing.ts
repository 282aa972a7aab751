// The panel changes a schedule's time and status as it runs, and may fire a past time at once. So a past time is never
// written, and changes caused by runs do not count as drift. All times are Unix seconds.
import { refuse } from "../../../provider/errors";
import { momentAt } from "../../../provider/text/times";

export const STATUS = { scheduled: 0, rescheduled: 1, done: 2, paused: 3, expired: 4, failed: 5, suspended: 6 };

/** How soon a single run without a start comes. */
const SOON = 60;

export interface Timing {
  /** When it is due next, or was due last. */
  due: number;
  /** 0 for never. */
  lastRun: number;
  /** 0 for a single run. */
  interval: number;
  status: number;
}

/** Whether it is waiting for a run. A suspended one resumes with its server. */
export function isPending({ status, interval }: Timing): boolean {
  const waiting = [STATUS.scheduled, STATUS.rescheduled, STATUS.suspended].includes(status);
  return waiting || (status === STATUS.done && interval > 0);
}

/** Whether this is a one-off schedule that has already run or expired. */
export function isFinished(timing: Timing): boolean {
  const { interval, status, lastRun, due } = timing;
  return interval === 0 && !isPending(timing) && (status !== STATUS.paused || lastRun >= due);
}

/** The start if it is in the future, else the first future time that is a whole number of intervals after it. */
function nextInStep(start: number, interval: number, now: number): number {
  return start > now || interval === 0 ? start : start + (Math.floor((now - start) / interval) + 1) * interval;
}

/** Whether runs could have moved this start to the due time. How they move it is unknown, so the test is lenient. */
export function followsFrom(start: number, { due, lastRun, interval }: Timing, now: number, applied: boolean): boolean {
  if (due <= start) return due === start;
  if (applied && lastRun >= start) return true;
  return interval > 0 && (due - start) % interval === 0 && due <= nextInStep(start, interval, Math.max(now, lastRun));
}

export interface WantedTiming {
  start: number | undefined;
  interval: number;
  enabled: boolean;
}

/** The time to write. Without a start, a schedule keeps its rhythm, and a new one waits for one interval. */
export function nextRun({ start, interval, enabled }: WantedTiming, clock: number, present?: Timing): number {
  const now = Math.max(clock, present?.lastRun ?? 0);
  if (start !== undefined) {
    if (interval === 0 && start <= now && enabled) {
      refuse(
        `startAt is ${momentAt(start)}, which has passed.\nGive a later time, or remove the schedule if it has run.`,
      );
    }
    return nextInStep(start, interval, now);
  }
  if (interval === 0) return present && present.due > now ? present.due : now + SOON;
  return Math.min(present ? nextInStep(present.due, interval, now) : Infinity, now + interval);
}
