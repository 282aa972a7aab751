import { AsyncLocalStorage } from "node:async_hooks";
import { time } from "./time";

/** The piece of work, such as one resource's update, on whose behalf calls are made. */
export interface Operation {
  /** Unix milliseconds after which nothing waits any longer. */
  deadline: number;
  /** Values that must not appear in any message. */
  secrets: string[];
  /** The resource's own names, in which a secret may occur by chance. */
  ownNames?: string[];
  /** How many writes have been attempted. */
  writes: number;
  /** Every write is refused before it is sent. */
  readOnly?: boolean;
  progress(message: string): void;
  warn(message: string): void;
}

export const operations = new AsyncLocalStorage<Operation>();

const MEMORY_MS = 60_000;

/** Operations belong to one run, for which a finding holds. Any other caller may live for months. */
export function hasLapsed(foundAt: number): boolean {
  return operations.getStore() === undefined && time.now() - foundAt > MEMORY_MS;
}
