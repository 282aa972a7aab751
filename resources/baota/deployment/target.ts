import type { Bundle } from "../../../provider/bundle/bundle";
import type { Filter } from "../../../provider/bundle/exclude";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Waiter } from "../../../provider/declaration";
import type { RemoteFiles } from "../files/remote-files";
import type { Shell } from "../shell/shell";
import type { SitePlace } from "../sites/sites";
import type { Packing } from "./packing";
import type { Service } from "./service/arguments";

export type Strategy = "releases" | "inPlace";

export interface HealthCheck {
  path: string;
  status: number;
  contains?: string | undefined;
}

/** The site that is being deployed to, and the means to reach it. */
export interface Target {
  api: BaotaClient;
  files: RemoteFiles;
  shell: Shell;
  site: SitePlace;
  run: Waiter;
  /** Paths that the source leaves out, and that are therefore not ours to judge on the server. */
  excluded: Filter;
  /** Until a new resource has finished its first deployment: the releases that it has begun. */
  begun: string[] | undefined;
  /** The site's lock, while this run holds it. */
  lock?: { confirm(): Promise<void>; stopIfLost(): Promise<void> } | undefined;
  /** The whole source's archive, if it was begun before it was needed and nobody has taken it yet. */
  packing?: Packing | undefined;
}

/** What the program asks for. */
export interface Order {
  strategy: Strategy;
  /** The source with its generated files, or else the id of a kept release. */
  release: Bundle | string;
  documentRoot: string;
  /** Whether the program gives `documentRoot`, if only as the source's top. */
  declaresRoot: boolean;
  /** A final slash marks a folder. */
  shared: string[];
  generated: Record<string, string>;
  healthCheck: HealthCheck | undefined;
  keepReleases: number;
  keepAssets: string[];
  backupDatabases: string[];
  beforeSwitch: string[];
  afterSwitch: string[];
  commandTimeoutSeconds: number;
  service: Service | undefined;
}
