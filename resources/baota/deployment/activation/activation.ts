// Makes a release live: apply, prove, check, and go back if any of these fails.
import { HostkitError, messageOf } from "../../../../provider/errors";
import type { HealthCheck } from "../checks/health";
import { checkHealth, proveServed } from "../checks/live-site";
import { SwitchedBack } from "../errors";
import type { Target } from "../target";

/** One of the ways to give a release the site's traffic. */
export interface Activation {
  /** What the site's marker says once it serves the release. */
  marker: string;
  apply(): Promise<void>;
  /** Work that must wait until the release has passed its checks. */
  finish?(): Promise<void>;
  /** Puts back what the site served, and tells the user how that went. `isBack` says that the site has left the release. */
  revert(): Promise<{ isBack: boolean; outcome: string }>;
  /** What to tell the user if `revert` fails. */
  describeFailedRevert(reason: string): string;
}

export async function switchWith(target: Target, activation: Activation, healthCheck?: HealthCheck): Promise<void> {
  await target.lock?.confirm();
  try {
    await activation.apply();
    await proveServed(target, activation.marker);
    await checkHealth(target, healthCheck);
    await activation.finish?.();
  } catch (error) {
    target.run.allowCleanUp();
    await target.lock?.stopIfLost();
    const { isBack, outcome } = await activation
      .revert()
      .catch((second: unknown) => ({ isBack: false, outcome: activation.describeFailedRevert(messageOf(second)) }));
    throw isBack ? new SwitchedBack(error, outcome) : new HostkitError("refused", `${messageOf(error)}\n${outcome}`);
  }
}
