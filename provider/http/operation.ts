import { AsyncLocalStorage } from "node:async_hooks";

/** The piece of work, such as one resource's update, on whose behalf calls are made. */
export interface Operation {
  /** Unix milliseconds after which nothing waits any longer. */
  deadline: number;
  /** Values that must not appear in any message. */
  secrets: string[];
  /** How many writes have been attempted. */
  writes: number;
  /** Every write is refused before it is sent. */
  readOnly?: boolean;
  progress(message: string): void;
}

export const operations = new AsyncLocalStorage<Operation>();
