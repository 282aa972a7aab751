// The command line's view of a VM.
import type { Commands, Subject } from "../../../provider/declaration";
import type { VmInfo } from "./reading";

type Vm = Pick<VmInfo, "status" | "state" | "ipv4">;

export const commands: Commands<Subject<unknown, Partial<Vm>, { prior: { state?: string | undefined } }>> = {
  async status({ live: { status = "", state, ipv4 = "" }, run }) {
    // A VM that the program has stopped is well when it is stopped.
    const wanted = run.prior.state ?? "running";
    const found = state ?? status.toLowerCase();
    return {
      place: ipv4,
      live: found,
      since: null,
      problems: state === wanted ? [] : [`it is ${found}, not ${wanted}`],
    };
  },
};
