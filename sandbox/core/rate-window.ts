/** Counts requests in a sliding window. */
export class RateWindow {
  private times: number[] = [];

  constructor(private readonly windowMs: number) {}

  /** How many requests were admitted in the window that ended at the last `admit`. */
  get used(): number {
    return this.times.length;
  }

  /** Counts a request and gives 0, or, if the window is full, gives the seconds until it has room. */
  admit(now: number, limit: number): number {
    this.times = this.times.filter((time) => time > now - this.windowMs);
    if (this.times.length >= limit) return Math.ceil(((this.times[0] ?? now) + this.windowMs - now) / 1000);
    this.times.push(now);
    return 0;
  }
}
