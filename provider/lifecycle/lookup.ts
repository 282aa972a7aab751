import * as pulumi from "@pulumi/pulumi";
import { HostkitError, refuse } from "../errors";
import type { ApiKind, Config, Connection } from "../settings";
import { inputsOf, stackConfig } from "./provider-class";
import { processSession } from "./session";
import type { Inputs, LookupOptions } from "./types";

async function configOf({ provider }: LookupOptions): Promise<Config> {
  if (!provider) return stackConfig;
  // `apply` would never call back on an unknown, and a program left waiting previews as if it had dropped resources.
  const settings = pulumi.output(inputsOf(provider)) as unknown as {
    promise(): Promise<Record<string, string> | undefined>;
  };
  const inputs =
    (await settings.promise()) ?? refuse("The provider's settings are not known yet. Use the look-up's Output form.");
  return (key) => inputs[key];
}

/** Asks the vendor from the program itself, with the settings that a resource would use. */
export async function lookUp<Api extends Connection, Result>(
  kind: ApiKind<Api>,
  opts: LookupOptions = {},
  ask: (api: Api) => Promise<Result>,
): Promise<Result> {
  try {
    return await ask(processSession.account(kind, await configOf(opts)).api as Api);
  } catch (error) {
    // Pulumi prints a RunError without its stack.
    throw error instanceof HostkitError ? new pulumi.RunError(error.message) : error;
  }
}

/** The form of a look-up that takes outputs. It waits for its arguments and its provider's to be known. */
export function withOutputs<Args, Result>(
  get: (args: Args, opts?: LookupOptions) => Promise<Result>,
  args: Inputs<Args>,
  opts?: LookupOptions,
): pulumi.Output<Result> {
  const settings = pulumi.unsecret(pulumi.output(opts?.provider && inputsOf(opts.provider)));
  return pulumi.all([pulumi.output(args), settings]).apply(([known]) => get(known as Args, opts));
}
