import type { Bundle } from "../../../provider/bundle/bundle";
import { isWithin } from "../../../provider/bundle/manifest";
import type { HealthCheck } from "./checks/health";
import type { Service } from "./processes/arguments";
import type { Packing } from "./release/packing";

export interface Build {
  kind: "build";
  /** The source with its generated files. */
  bundle: Bundle;
  /** The archive of the whole bundle, if packing began early and no upload has taken it yet. */
  packing?: Packing | undefined;
}

export type Source = Build | { kind: "rollback"; id: string };

/** What the program asks for, with every default filled in. */
export interface DeploySpec {
  source: Source;
  strategy: "releases" | "inPlace";
  documentRoot: string;
  /** Whether the program gives `documentRoot`, if only as `.`. */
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

/** The generated files that the server's other users may not read. That does not keep them from visitors. */
export function privateFiles({ generated, documentRoot, service }: DeploySpec): string[] {
  const isPage = (path: string): boolean =>
    (documentRoot === "" || isWithin(path, documentRoot)) && !/\.(php|env[^/]*)$/.test(path);
  return Object.keys(generated).filter((path) => service || !isPage(path));
}

export function runsCommands({ beforeSwitch, afterSwitch, service }: DeploySpec): boolean {
  return beforeSwitch.length + afterSwitch.length > 0 || service !== undefined;
}
