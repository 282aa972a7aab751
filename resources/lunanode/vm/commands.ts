// The command line's view of a VM.
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import type { Commands, Subject } from "../../../provider/declaration";
import { readVm } from "./reading";

export const commands: Commands<Subject<LunanodeClient, { id: string }, { prior: { state?: string | undefined } }>> = {
  async status({ api, live: { id }, run }) {
    const { status, state = status.toLowerCase(), ipv4 } = await readVm(api, id);
    // A VM that the program has stopped is well when it is stopped.
    const wanted = run.prior.state ?? "running";
    const problems = state === wanted ? [] : [`it is ${state}, not ${wanted}`];
    return { place: ipv4 || id, live: state, since: null, problems };
  },
};
