import type { Neighbourhood } from "../declaration/run";
import { resourceKey } from "../state/format";
import { otherEntries } from "./former-holders";
import type { Job } from "./job";

/** Builds `run.others`. The job comes through a function because it does not exist yet when this is called. */
export function neighbourhoodOf(currentJob: () => Job): Neighbourhood {
  return {
    declared(type) {
      const { declaration, request, context, phase } = currentJob();
      // During a delete, a checked resource of the same name is the replacement, so it counts as another resource.
      const isOwn = (resource: string): boolean =>
        phase !== "delete" && resource === resourceKey(declaration.type, request);
      return context
        .checked(type)
        .filter((other) => !isOwn(resourceKey(type, other)))
        .map(({ values }) => values);
    },
    unfinished: () => currentJob().context.unfinished(),
    async held(type) {
      const job = currentJob();
      const entries = await otherEntries(job, (entry) => entry.type === type);
      return entries.map((entry) => ({ id: entry.id, revised: job.context.isRevised(entry) }));
    },
  };
}
