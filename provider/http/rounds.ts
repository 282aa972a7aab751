import { outcomeUnknown } from "../errors";
import { backoffMs, time } from "./time";

const ROUNDS = 4;

/** Runs a step again when one of its writes may or may not have happened. Each round starts from a new reading. */
export async function inRounds(step: (again: boolean) => Promise<unknown>): Promise<void> {
  for (let round = 0; ; round++) {
    try {
      await step(round > 0);
      return;
    } catch (error) {
      if (!outcomeUnknown(error) || round + 1 === ROUNDS) throw error;
      await time.sleep(backoffMs(round, 1500, 10_000));
    }
  }
}
