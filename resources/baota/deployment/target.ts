import type { Filter } from "../../../provider/bundle/exclude";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Waiter } from "../../../provider/declaration";
import type { RemoteFiles } from "../files/remote-files";
import type { Shell } from "../server/shell";
import type { SitePlace } from "../sites/sites";

/** The site that is being deployed to, and the means to reach it. */
export interface Target {
  api: BaotaClient;
  files: RemoteFiles;
  shell: Shell;
  site: SitePlace;
  run: Waiter;
  /** Paths that the source leaves out, and that are therefore not ours to judge on the server. */
  excluded: Filter;
  /** The releases that a new resource has begun, until its first deployment has finished. */
  begun: string[] | undefined;
  /** The site's lock, while this run holds it. */
  lock?: { confirm(): Promise<void>; stopIfLost(): Promise<void> } | undefined;
}
