import { AsyncLocalStorage } from "node:async_hooks";

/** The piece of work, such as one resource's update, on whose behalf calls are made. */
export interface Operation {
  /** Unix milliseconds after which nothing waits any longer. */
  deadline: number;
  /** Values that must not appear in any message. */
  secrets: string[];
  /** How many writes have been sent. */
  writes: number;
  /** Every write is refused before it is sent. */
  readOnly?: boolean;
  progress(message: string): void;
}

/** Thrown in place of a write, in an operation that only reads. */
export class WriteRefused extends Error {
  constructor(action: string) {
    super(`${action} would write, in a command that only reads`);
  }
}

export const operations = new AsyncLocalStorage<Operation>();
