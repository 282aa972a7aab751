// The usual activation: the site's run path moves to the release's folder.
import { hasLeft } from "../checks/live-site";
import { nameOf, runPathOf } from "../layout";
import type { Release } from "../ledger/format";
import { pointAt } from "../site-root";
import type { Target } from "../target";
import type { Activation } from "./activation";

export function byRunPath(target: Target, release: Release, fallback: string): Activation {
  return {
    marker: release.folder,
    apply: () => pointAt(target, runPathOf(release)),
    async revert() {
      if (fallback === runPathOf(release))
        return { isBack: false, outcome: "The site was already on this release, and stays on it." };
      await pointAt(target, fallback);
      const isBack = await hasLeft(target, release.folder);
      const outcome = isBack
        ? `The site is back on ${nameOf(fallback)}.`
        : `The run path is back on ${fallback}, but the site was not seen to leave the failed release. Reload nginx.`;
      return { isBack, outcome };
    },
    describeFailedRevert: (reason) =>
      `Switching back failed too: ${reason}\nIn the panel, set the site's run path to ${fallback}.`,
  };
}
