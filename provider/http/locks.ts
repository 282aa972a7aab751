/** Lets a limited number of tasks run at once, in order of arrival. */
export class Semaphore {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(private limit: number) {}

  get idle(): boolean {
    return this.running === 0;
  }

  resize(limit: number): void {
    this.limit = limit;
    this.admit();
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    await new Promise<void>((resolve) => {
      this.waiting.push(resolve);
      this.admit();
    });
    try {
      return await task();
    } finally {
      this.running -= 1;
      this.admit();
    }
  }

  private admit(): void {
    while (this.running < this.limit && this.waiting.length > 0) {
      this.running += 1;
      this.waiting.shift()?.();
    }
  }
}

/** One task at a time for each key. */
export class KeyedLock {
  private readonly locks = new Map<string, Semaphore>();

  async run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const lock = this.locks.get(key) ?? new Semaphore(1);
    this.locks.set(key, lock);
    try {
      return await lock.run(task);
    } finally {
      if (lock.idle && this.locks.get(key) === lock) this.locks.delete(key);
    }
  }
}

/** Maps with at most `limit` tasks at once. After a failure it starts no more, and lets the running ones end. */
export async function mapLimited<T, R>(
  items: readonly T[],
  limit: number,
  task: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (failures.length > 0) return;
      try {
        results[index] = await task(item);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: limit }, work));
  if (failures.length > 0) throw failures[0];
  return results;
}
