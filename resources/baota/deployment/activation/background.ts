// Adds workers and schedules to any way of switching. They move once the site has passed its checks, and go back with it.
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../../../provider/errors";
import type { Attempt } from "../attempt";
import { pointingCurrent } from "../current-link";
import type { Release } from "../ledger/format";
import { type Runner, syncBackground } from "../processes/background";
import { backgroundFor } from "../spec";
import type { Activation } from "./activation";

export function withBackground(
  { target, spec, log, previous }: Attempt,
  release: Release,
  activation: Activation,
): Activation {
  const background = backgroundFor(spec, release);
  if (!background && !log.ledger.hasBackground) return activation;
  const moveTo = (runner: Runner | undefined): Promise<void> =>
    syncBackground(target, runner, runner && pointingCurrent(target, runner).script);
  // A repair has nothing else to go back to.
  const isRepair = previous?.folder === release.folder && isDeepStrictEqual(previous.background, background);
  let hasBegun = false;
  return {
    ...activation,
    async finish() {
      await log.beginBackground();
      hasBegun = true;
      await moveTo({ ...release, background });
      await activation.finish?.();
      log.noteBackground(release, background);
    },
    async revert() {
      const reverted = await activation.revert();
      if (!hasBegun || isRepair) return reverted;
      return moveTo(previous).then(
        () => ({ ...reverted, outcome: reverted.outcome + (previous?.background ? " Its workers are back too." : "") }),
        (error: unknown) => ({
          isBack: false,
          outcome: `${reverted.outcome}\nIts workers are not back: ${messageOf(error)}`,
        }),
      );
    },
  };
}
