/** The simulators' time. It follows the real clock, and a test can push it forward. */
export class Clock {
  private offsetMs = 0;

  /** Unix time in milliseconds. */
  now(): number {
    return Date.now() + this.offsetMs;
  }

  advance(ms: number): void {
    this.offsetMs += ms;
  }
}
