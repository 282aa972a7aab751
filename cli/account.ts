// What `doctor` and `discover` share: finding the configured APIs, and reading them through the declarations.
import type { Account } from "../provider/apply/account";
import { Lifecycle } from "../provider/apply/lifecycle";
import { outsideAnyRun } from "../provider/apply/run";
import type { Declaration } from "../provider/declaration/declaration";
import { operations } from "../provider/http/operation";
import { time } from "../provider/http/time";
import type { StackChoice } from "../provider/pulumi-cli";
import { type ApiKind, type Config, findSettings } from "../provider/settings";
import { suggest } from "../provider/text/suggest";
import { declarationsOf, VENDORS } from "../resources/registry";
import { UsageError } from "./command";
import { readStackConfig } from "./stack-config";

const TIMEOUT_MS = 30 * 60_000;

export const settingsOptions = { stack: { type: "string", short: "s" }, cwd: { type: "string", short: "C" } } as const;
export const settingsUsage = `  -s, --stack NAME   Take settings from this stack's config, before the environment
  -C, --cwd DIR      The Pulumi project of that stack`;

export function vendorNamed(typed: string): string {
  const vendor = typed.toLowerCase().replace("aapanel", "baota");
  if (VENDORS.some((known) => known === vendor)) return vendor;
  throw new UsageError(`Unknown vendor "${typed}". ${suggest(vendor, VENDORS)}`);
}

export async function configFrom(choice: StackChoice): Promise<Config> {
  return choice.stack === undefined && choice.cwd === undefined ? () => undefined : readStackConfig(choice);
}

/** Each API of these vendors, with the resource types that use it. */
export function apisOf(vendors?: readonly string[]): Map<ApiKind, Declaration[]> {
  const apis = new Map<ApiKind, Declaration[]>();
  for (const declaration of declarationsOf(vendors))
    apis.set(declaration.api, [...(apis.get(declaration.api) ?? []), declaration]);
  return new Map([...apis].sort(([a], [b]) => (a.title < b.title ? -1 : 1)));
}

/** Whether someone has begun to set this API up. */
export function isConfigured(kind: ApiKind, config: Config): boolean {
  return Object.keys(findSettings(kind, config)).some((key) => kind.settings[key]?.required);
}

const toTerminal = { progress: console.error, warn: console.error };

/** Runs a task during which the transport refuses every write. */
export function readOnly<T>(task: () => Promise<T>): Promise<T> {
  return operations.run(
    { deadline: time.now() + TIMEOUT_MS, secrets: [], writes: 0, readOnly: true, ...toTerminal },
    task,
  );
}

export function explore(declaration: Declaration, account: Account): Lifecycle {
  return new Lifecycle(declaration, account, outsideAnyRun(), toTerminal);
}
