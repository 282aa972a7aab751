import type { Neighbourhood } from "../declaration/run";
import { resourceKey } from "../state/format";
import { otherEntries } from "./former-holders";
import type { Job } from "./job";

/** What a declaration is shown of the stack's other resources. The job is asked for late, since it holds the result. */
export function neighbourhoodOf(currentJob: () => Job): Neighbourhood {
  return {
    declared(type) {
      const { declaration, request, context, phase } = currentJob();
      // For a delete, what was checked under its own name is its replacement.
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
