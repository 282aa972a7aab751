// The activations that move a site's proxy: to a service's process, or from one back to files.
import type { Attempt } from "../attempt";
import { proveServed } from "../checks/live-site";
import { folderOf, nameOf, PLACEHOLDER, runPathOf } from "../layout";
import type { Instance, Release } from "../ledger/format";
import { markerOf, removeRoute, routeTo } from "../processes/traffic";
import { pointAt } from "../site-root";
import type { Activation } from "./activation";

/** What the site serves before the switch. */
export interface Previous {
  /** The process that the proxy leads to, if there is one. */
  instance: Instance | undefined;
  runPath: string;
}

function goingBack(
  { target, log }: Attempt,
  { instance, runPath }: Previous,
): Pick<Activation, "revert" | "describeFailedRevert"> {
  return {
    async revert() {
      if (instance) await routeTo(target, log, instance);
      await pointAt(target, runPath);
      if (!instance) await removeRoute(target, log);
      const marker = instance ? markerOf(instance) : folderOf(runPath);
      if (marker) await proveServed(target, marker);
      return {
        isBack: true,
        outcome: `The site is back on ${instance ? `the release ${instance.folder}` : nameOf(runPath)}.`,
      };
    },
    describeFailedRevert: (reason) =>
      `Switching back failed too: ${reason}\nNo process was stopped. Run \`pulumi up\` again.`,
  };
}

export function byProxy(attempt: Attempt, release: Release, instance: Instance, previous: Previous): Activation {
  const { target, log } = attempt;
  return {
    marker: markerOf(instance),
    async apply() {
      await routeTo(target, log, instance);
      // nginx takes our own rules and the new root in this one reload, so pages and backend are of one release.
      if (instance.paths) await pointAt(target, runPathOf(release));
    },
    async finish() {
      // Should the proxy ever go, the site has an empty page and none of the source.
      if (!instance.paths && folderOf(attempt.runPath) !== PLACEHOLDER) await pointAt(target, runPathOf(release));
      log.noteServing(instance);
    },
    ...goingBack(attempt, previous),
  };
}

/** The proxy covers the new root until it is removed, so the run path moves first. */
export function byRemovingProxy(attempt: Attempt, release: Release, previous: Previous): Activation {
  const { target, log } = attempt;
  return {
    marker: release.folder,
    async apply() {
      await pointAt(target, runPathOf(release));
      await removeRoute(target, log);
    },
    finish: async () => log.noteServing(undefined),
    ...goingBack(attempt, previous),
  };
}
