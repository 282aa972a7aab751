// The link that always leads to the live release, for the user's own jobs and tools.
import { parentOf } from "../../../provider/bundle/manifest";
import { script } from "../server/script";
import type { ServerTask } from "../server/tasks";
import { currentPathOf, releasePath } from "./layout";
import type { Release } from "./ledger/format";
import type { Target } from "./target";

export function pointingCurrent(
  { site }: Target,
  { folder }: Pick<Release, "folder">,
  root = releasePath(site, folder),
): ServerTask {
  const link = currentPathOf(site);
  return {
    script: script("point-link", { LINK: link, TARGET: root }),
    // The panel cannot replace a link, so without commands there is none for a moment.
    async byCalls(files) {
      const listing = await files.list(parentOf(link));
      const present = listing?.get("current");
      if (present?.link === root) return;
      if (!listing) await files.makeFolder(parentOf(link));
      if (present) await files.remove(link, "file");
      await files.link(link, root);
    },
  };
}
