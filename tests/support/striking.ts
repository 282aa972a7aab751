// Aims faults at a deployment's writes. A position in the call log would not do: polls and retries vary from run to run.
import type { BaotaSandbox, Fault } from "../../sandbox";

const SIGNATURE = /hostkit-[0-9a-f-]{36}|request_(time|token)\W+\w+/g;
const LOCK_UPKEEP = /sfile=[^&]*%2Flock%2F|DeleteDir.*%2Flock-/;

/**
 * Runs `work`, and asks `aim` for a fault at each write. A write that is sent again keeps its number and is not struck
 * again, and renewing or taking over the lock has none. Returns the writes' actions, and the numbers that were struck.
 */
export async function striking<T>(
  { endpoint }: BaotaSandbox,
  aim: (number: number) => Fault | undefined,
  work: () => Promise<T>,
) {
  const simulator = endpoint["simulator"];
  const { describe } = simulator;
  const seen = new Set<string>();
  const writes: string[] = [];
  const struck: number[] = [];
  simulator.describe = (request) => {
    const call = describe.call(simulator, request);
    const content = request.target + request.body.toString("latin1").replace(SIGNATURE, "");
    if (!call.write || seen.has(content) || LOCK_UPKEEP.test(content)) return call;
    seen.add(content);
    const number = writes.push(call.action) - 1;
    const fault = aim(number);
    const onStrike = () => (struck.push(number), fault.onStrike?.());
    if (fault) endpoint.inject({ ...fault, action: call.action, onStrike });
    return call;
  };
  try {
    return { result: await work(), writes, struck };
  } finally {
    simulator.describe = describe;
    endpoint.clearFaults();
  }
}
