// Look-ups ask the vendor from the program itself, since a dynamic provider takes no invokes.
import * as pulumi from "@pulumi/pulumi";
import type { z } from "zod";
import { Accounts } from "../apply/account";
import type { Bag } from "../declaration/live";
import type { Inputs, LookupOptions, LookupOutputOptions } from "../declaration/types";
import { displayType } from "../declaration/values";
import { HostkitError, refuse } from "../errors";
import { readArgument } from "../plan/arguments";
import { type ApiKind, type Config, type Connection, requireDefaultAllowed } from "../settings";
import { tokenOf } from "../state/encoding";
import { suggest } from "../text/suggest";
import { afterProgramsTransforms, type Request } from "./invoke-transforms";
import { carried } from "./lowering";
import { pluginWarnings } from "./options";
import { inputsOf, providerOf } from "./providers";
import { currentRun, mocksInUse, resourcesIn, valueOf } from "./sdk";
import { requireKnownSdk } from "./sdk-shape";

export interface LookupDefinition<Api extends Connection, Shape extends z.ZodRawShape, Result> {
  /** `vendor:getThing`. */
  name: string;
  api: ApiKind<Api>;
  args: Shape;
  /** The result is a list or a number, which a mock wraps in an object of one member. */
  single?: boolean;
  ask(api: Api, args: z.output<z.ZodObject<Shape>>): Promise<Result>;
}

export interface Lookup<Args, Result> {
  get(args: Args, opts?: LookupOptions): Promise<Result>;
  /** Waits for its arguments, its provider's settings and `dependsOn` to be known. */
  output(args: Inputs<Args>, opts?: LookupOutputOptions): pulumi.Output<Result>;
}

function parsed(name: string, shape: z.ZodRawShape, given: Bag): Bag {
  const accepted = Object.keys(shape);
  const stray = Object.keys(given).filter((key) => !accepted.includes(key));
  const read = accepted.map(
    (key) => [key, readArgument(key, { schema: shape[key], change: "local" }, given[key])] as const,
  );
  const problems = [
    ...stray.map((key) => `there is no argument "${key}". ${suggest(key, accepted)}`),
    ...read.flatMap(([, argument]) => argument.problems),
  ];
  if (problems.length > 0) refuse(problems.map((problem) => `${displayType(name)}: ${problem}`).join("\n"));
  return Object.fromEntries(read.map(([key, { value }]) => [key, value]));
}

async function configOf({ namespace }: ApiKind, provider: pulumi.ProviderResource | undefined): Promise<Config> {
  if (!provider) {
    requireDefaultAllowed(namespace, pulumi.runtime.getConfig);
    return pulumi.runtime.getConfig;
  }
  const inputs =
    (await valueOf(inputsOf(provider))) ??
    refuse("The provider's settings are not known yet. Use the look-up's Output form.");
  return (key) => inputs[key];
}

async function mocked(
  mocks: pulumi.runtime.Mocks,
  token: string,
  { args, provider }: Request,
  single = false,
): Promise<unknown> {
  const reference = provider && (await pulumi.ProviderResource.register(provider));
  const result: unknown = await mocks.call({ token, inputs: args, provider: reference ?? "" });
  return single && typeof result === "object" && !Array.isArray(result) ? Object.values(result ?? {})[0] : result;
}

export const lookupAccounts = new Accounts();
let lastRun: object | undefined;
let underWay = 0;

/** Clears the clients' caches for each new engine run. Outside a run, only overlapping calls share a cache. */
async function withRunCache<T>(ask: () => Promise<T>): Promise<T> {
  const run = currentRun();
  if (run ? run !== lastRun : underWay === 0) lookupAccounts.expire();
  lastRun = run;
  underWay += 1;
  return ask().finally(() => (underWay -= 1));
}

export function defineLookup<Api extends Connection, Shape extends z.ZodRawShape, Result>({
  name,
  api: kind,
  args: shape,
  single,
  ask,
}: LookupDefinition<Api, Shape, Result>): Lookup<z.input<z.ZodObject<Shape>>, Result> {
  async function answer(given: unknown, opts: LookupOutputOptions): Promise<Result> {
    requireKnownSdk();
    const unheeded = opts.dependsOn ? ["The dependsOn option only has an effect on a look-up's Output form."] : [];
    for (const warning of [...pluginWarnings(opts), ...unheeded])
      void pulumi.log.warn(`${displayType(name)}: ${warning}`);
    const written = { args: carried(given ?? {}) as Bag, provider: providerOf(kind.namespace, opts) };
    const request = await afterProgramsTransforms(tokenOf(name), written);
    const args = parsed(name, shape, request.args) as z.output<z.ZodObject<Shape>>;
    const mocks = mocksInUse();
    if (mocks) return (await mocked(mocks, tokenOf(name), request, single)) as Result;
    const config = await configOf(kind, request.provider);
    return withRunCache(() => ask(lookupAccounts.of(kind, config).api as Api, args));
  }

  const get = (args: unknown, opts?: LookupOptions): Promise<Result> =>
    answer(args, opts ?? {}).catch((error: unknown) => {
      // Pulumi prints a RunError without its stack.
      throw error instanceof HostkitError ? new pulumi.RunError(error.message) : error;
    });

  function output(args: unknown, given?: LookupOutputOptions): pulumi.Output<Result> {
    requireKnownSdk();
    const { dependsOn, ...opts } = given ?? {};
    const provider = providerOf(kind.namespace, opts);
    const settings = pulumi.unsecret(pulumi.output(provider && inputsOf(provider)));
    const ids = pulumi
      .output(dependsOn ?? [])
      .apply((resources) => resourcesIn([resources].flat()).map(({ id }) => id));
    return pulumi.all([pulumi.output(carried(args)), settings, ids]).apply(([known]) => get(known, opts));
  }

  return { get, output };
}
