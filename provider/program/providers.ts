// Finds the explicit provider of a resource or a look-up. The engine cannot, as all vendors share one package.
import * as pulumi from "@pulumi/pulumi";
import { providersAbove, valueOf } from "./sdk";

export type ProviderInputs = Record<string, string | undefined>;

/** Global, because a library may bring its own copy of this package. */
const INPUTS = Symbol.for("pulumi-hostkit.providerInputs");
const NAMESPACE = Symbol.for("pulumi-hostkit.providerNamespace");
const REGISTRY = Symbol.for("pulumi-hostkit.providers");

type Marked = pulumi.ProviderResource & { [INPUTS]?: pulumi.Output<ProviderInputs>; [NAMESPACE]?: string };

function providersOfThisRun(): pulumi.ProviderResource[] {
  const stack: (object & { [REGISTRY]?: pulumi.ProviderResource[] }) | undefined = pulumi.runtime.getStackResource();
  return stack ? (stack[REGISTRY] ??= []) : [];
}

export function noteProvider(provider: Marked, namespace: string, inputs: pulumi.Output<ProviderInputs>): void {
  Object.defineProperties(provider, { [INPUTS]: { value: inputs }, [NAMESPACE]: { value: namespace } });
  providersOfThisRun().push(provider);
}

/** What an explicit provider was given, for look-ups, which run in the program. */
export function inputsOf(provider: Marked): pulumi.Output<ProviderInputs> {
  const inputs = provider[INPUTS];
  if (!inputs) throw new pulumi.RunError("The provider of a look-up must be one of pulumi-hostkit's.");
  return inputs;
}

/** Finds the real provider for the placeholder object that a transform receives. */
export async function providerBehind(standIn: pulumi.ProviderResource): Promise<pulumi.ProviderResource> {
  const urn = await valueOf(standIn.urn);
  const matching = providersOfThisRun().map(async (provider) => {
    if ((await valueOf(provider.urn)) !== urn) throw new Error("another provider");
    return provider;
  });
  // Take the first match without awaiting every provider, because one of them may be waiting for this look-up.
  return Promise.any(matching).catch(() => standIn);
}

/** The given provider, else the nearest ancestor's for this vendor. Nothing means the default account. */
export function providerOf(
  namespace: string,
  { provider, parent }: Pick<pulumi.InvokeOptions, "provider" | "parent">,
): pulumi.ProviderResource | undefined {
  return provider ?? providersAbove(parent).find((other: Marked) => other[NAMESPACE] === namespace);
}
