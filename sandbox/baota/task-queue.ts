import { setTimeout as sleep } from "node:timers/promises";
import type { World } from "../core/simulator";
import { attempt } from "./exception";
import type { Task } from "./rows";
import type { BaotaState } from "./state";

const POLL_MS = 20;
const CATCH_UP_MS = 250;

/** The panel's background worker: one task at a time, and no record of failure. */
export class TaskQueue {
  private readonly waiting: { task: Task; dueAt: number; work: () => Promise<void> }[] = [];
  private readonly neverPolled = new Set<Task>();
  private running?: Promise<void>;
  private timer?: NodeJS.Timeout;
  /** Hears of bugs in the simulator, which have no request to fail. */
  onCrash?: (error: unknown) => void;

  constructor(
    private readonly state: BaotaState,
    private readonly world: World,
  ) {}

  add(description: Pick<Task, "name" | "type" | "shell" | "other">, work: () => Promise<void>): void {
    const id = (this.state.tasks.at(-1)?.id ?? 0) + 1;
    const task = { id, ...description, status: 0, addtime: this.seconds(), exectime: null, endtime: null };
    this.state.tasks.push(task);
    this.neverPolled.add(task);
    this.waiting.push({ task, dueAt: this.world.clock.now() + this.world.asyncMs, work });
    this.timer ??= setInterval(() => this.startDue(), POLL_MS).unref();
  }

  /** The tasks that a poll can see. Baota writes the row late, so the first poll may miss a waiting one. */
  poll(): Task[] {
    const isLate = (task: Task): boolean =>
      this.neverPolled.delete(task) && this.state.firstPollMissesTask && task.status === 0;
    return this.state.tasks.filter((task) => !isLate(task));
  }

  /** Lets short tasks that are due end before a request is answered, and leaves long ones running. */
  async catchUp(): Promise<void> {
    this.startDue();
    if (this.running) await Promise.race([this.running, sleep(CATCH_UP_MS, undefined, { ref: false })]);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.waiting.length = 0;
    await this.running;
  }

  private startDue(): void {
    if (!this.running && this.nextIsDue()) this.running = this.runDue().finally(() => (this.running = undefined));
  }

  private nextIsDue(): boolean {
    return !this.state.taskWorkerDown && (this.waiting[0]?.dueAt ?? Infinity) <= this.world.clock.now();
  }

  private async runDue(): Promise<void> {
    for (let next; this.nextIsDue() && (next = this.waiting.shift());) {
      Object.assign(next.task, { status: -1, exectime: this.seconds() });
      await attempt(next.work).catch(this.onCrash);
      Object.assign(next.task, { status: 1, endtime: this.seconds() });
    }
  }

  private seconds(): number {
    return Math.floor(this.world.clock.now() / 1000);
  }
}
