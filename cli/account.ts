// What `doctor` and `discover` share: finding the configured APIs, and reading them through the declarations.
import { type Operation, operations } from "../provider/http/operation";
import { time } from "../provider/http/time";
import type { Declaration, Live, Place } from "../provider/declaration/define";
import { ANY_AGE } from "../provider/apply/inventory";
import { Job } from "../provider/apply/job";
import { type Account, Session } from "../provider/host/session";
import { type ApiKind, type Config, findSettings } from "../provider/settings";
import { suggest } from "../provider/text/suggest";
import { declarationsOf, VENDORS } from "../resources/registry";
import { UsageError } from "./command";
import type { StackChoice } from "../provider/pulumi-cli";
import { readStackConfig } from "./stack-config";

const PATIENCE_MS = 30 * 60_000;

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

/** Each API of these vendors, with the resources that stand on it. */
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

function reading(): Operation {
  return { deadline: time.now() + PATIENCE_MS, secrets: [], writes: 0, readOnly: true, progress: console.error };
}

/** Runs a task during which the transport refuses every write. */
export function readOnly<T>(task: () => Promise<T>): Promise<T> {
  return operations.run(reading(), task);
}

/** Reads one type's objects as a refresh would. */
export class Explorer {
  constructor(
    private readonly declaration: Declaration,
    private readonly account: Account,
  ) {}

  places(): Promise<Place[]> {
    return this.job().finder.places();
  }

  async list(place: Place): Promise<Live[]> {
    return [...(await this.job().finder.list(place, ANY_AGE)).values()];
  }

  /** The whole object with its id as Pulumi has it, or nothing if it has just gone. */
  async read(place: Place, ownId: string): Promise<{ id: string; live: Live } | undefined> {
    const job = Object.assign(this.job(), { phase: "read", parent: place, ownId });
    const live = await job.look(ANY_AGE);
    return live && { id: job.id, live };
  }

  private job(): Job {
    return new Job(this.declaration, new Session(), this.account, reading(), {}, {});
  }
}
