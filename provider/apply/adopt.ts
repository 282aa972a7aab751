import type { Live } from "../declaration/live";
import { refuse } from "../errors";
import { describeMismatches, mismatches } from "../state/snapshot";
import { resolveDesired } from "./converge";
import type { Job } from "./job";
import { locateNamed } from "./locate";
import { claimAlone } from "./ownership";

/** Finds the object that the import option names, and makes sure that it can be adopted. It writes nothing. */
export async function adopt(job: Job, id: string): Promise<Live> {
  const { declaration, tracker, wanted } = job;
  job.phase = "adopt";
  try {
    const live = await locateNamed(job, id);
    resolveDesired(job, live);
    const different = mismatches(declaration, live, wanted, "replaces");
    if (different.length > 0) {
      refuse(
        `${tracker.noun} ${id} was not adopted: ${describeMismatches(declaration, live, wanted, different)}.\n` +
          "That could only change by replacing it. Declare it as it is.",
      );
    }
    claimAlone(job, live);
    return live;
  } catch (error) {
    // The object was not adopted, so its id must stay out of state, or a destroy would delete the object.
    tracker.ownId = undefined;
    throw error;
  }
}
