import * as pulumi from "@pulumi/pulumi";
import { type ApiKind, EXPLICIT_PROVIDER, FROM_STACK } from "../settings";
import { suggest } from "../text/suggest";
import type { Inputs } from "./types";

type ProviderInputs = Record<string, pulumi.Input<string | undefined>>;

const inputsByProvider = new WeakMap<pulumi.ProviderResource, ProviderInputs>();

/** What an explicit provider was given, for look-ups, which run in the program. */
export function inputsOf(provider: pulumi.ProviderResource): ProviderInputs {
  const inputs = inputsByProvider.get(provider);
  if (!inputs) throw new pulumi.RunError("The provider of a look-up must be one of pulumi-hostkit's.");
  return inputs;
}

export function stackConfig(key: string): string | undefined {
  return pulumi.runtime.getConfig(key);
}

export type ProviderClass<Settings> = new (
  name: string,
  args: Inputs<Settings>,
  opts?: pulumi.ResourceOptions,
) => pulumi.ProviderResource;

function providerInputs(namespace: string, kinds: ApiKind[], args: Record<string, unknown>): ProviderInputs {
  const settings = new Map(kinds.flatMap((kind) => Object.entries(kind.settings)));
  const stray = Object.keys(args).find((key) => !settings.has(key));
  if (stray) {
    throw new pulumi.RunError(
      `${namespace}.Provider has no argument "${stray}". ${suggest(stray, [...settings.keys()])}`,
    );
  }
  const inputs: ProviderInputs = { [EXPLICIT_PROVIDER]: namespace };
  for (const [key, { role }] of settings) {
    const name = `${namespace}:${key}`;
    if (args[key] !== undefined) {
      const value = pulumi.output(args[key]).apply((given) => String(given ?? ""));
      inputs[name] = role === "credential" ? pulumi.secret(value) : value;
    } else if (role !== "credential") {
      const inherited = stackConfig(name);
      // The stack may keep even an address secret: a panel's URL can hold its private entrance.
      if (inherited !== undefined) inputs[FROM_STACK + name] = pulumi.secret(inherited);
    }
  }
  return inputs;
}

/** The class of a vendor's explicit provider: another account or panel. */
export function providerClass<Settings>(namespace: string, ...kinds: ApiKind[]): ProviderClass<Settings> {
  return class extends pulumi.ProviderResource {
    constructor(name: string, args: Inputs<Settings>, opts?: pulumi.ResourceOptions) {
      const inputs = providerInputs(namespace, kinds, args ?? {});
      super("pulumi-nodejs", name, inputs, opts);
      inputsByProvider.set(this, inputs);
    }
  };
}
