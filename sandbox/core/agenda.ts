import type { Clock } from "./clock";

/** Work that falls due on the clock. It uses no timers: nothing happens until `settle` is called. */
export class Agenda {
  private readonly jobs: { dueAt: number; work: () => void }[] = [];
  private runningAt: number | undefined;

  constructor(private readonly clock: Clock) {}

  /** Called from within a job, the delay counts from that job's due time, so a chain survives a jump of the clock. */
  after(delayMs: number, work: () => void): void {
    this.at((this.runningAt ?? this.clock.now()) + delayMs, work);
  }

  at(dueAt: number, work: () => void): void {
    this.jobs.splice(this.jobs.findLastIndex((job) => job.dueAt <= dueAt) + 1, 0, { dueAt, work });
  }

  /** Does the work that is due, in order. */
  settle(until = this.clock.now()): void {
    for (let job = this.jobs[0]; job && job.dueAt <= until; job = this.jobs[0]) {
      this.jobs.shift();
      this.runningAt = job.dueAt;
      try {
        job.work();
      } finally {
        this.runningAt = undefined;
      }
    }
  }

  /** Does all the work, due or not. */
  finish(): void {
    this.settle(Infinity);
  }
}
