import * as pulumi from "@pulumi/pulumi";
import type { Bag } from "../declaration/live";
import type { Inputs } from "../declaration/types";
import { type ApiKind, environmentName, EXPLICIT_PROVIDER, FROM_STACK } from "../settings";
import { PACKAGE } from "../state/encoding";
import { suggest } from "../text/suggest";
import { requireInstalled } from "./installation";
import { carried } from "./lowering";
import { pluginWarnings } from "./options";
import { noteProvider, type ProviderInputs } from "./providers";
import { afterTransformations, recordUsersLines } from "./sdk";
import { requireKnownSdk } from "./sdk-shape";
import { type Registration, translateAfterTransforms } from "./transforms";

export type ProviderClass<Settings> = new (
  name: string,
  args: Inputs<Settings>,
  opts?: pulumi.ResourceOptions,
) => pulumi.ProviderResource;

function settingText(name: string, given: unknown): string {
  if (["string", "boolean"].includes(typeof (given ?? "")) || Number.isSafeInteger(given)) return String(given ?? "");
  throw new pulumi.RunError(`${name} of a Provider must be text.`);
}

/** Sends each setting under its config name, `namespace:key`. A transform may set that name or the plain key. */
function providerInputs(
  namespace: string,
  kinds: ApiKind[],
  props: Bag,
  opts: pulumi.ResourceOptions,
): Inputs<ProviderInputs> {
  const settings = new Map(kinds.flatMap((kind) => Object.entries(kind.settings)));
  const ours = (key: string): boolean => key === EXPLICIT_PROVIDER || key.startsWith(FROM_STACK);
  const stray = Object.keys(props).find((key) => !ours(key) && !settings.has(key.replace(`${namespace}:`, "")));
  if (stray) {
    throw new pulumi.RunError(
      `${namespace}.Provider has no argument "${stray}". ${suggest(stray, [...settings.keys()])}`,
    );
  }
  const mappings = Object.entries((opts as { envVarMappings?: Record<string, string> }).envVarMappings ?? {});
  const inputs: Inputs<ProviderInputs> = { [EXPLICIT_PROVIDER]: namespace };
  for (const [key, { role }] of settings) {
    const name = `${namespace}:${key}`;
    const [variable = ""] = mappings.find(([, meant]) => meant === environmentName(namespace, key)) ?? [];
    const mapped = process.env[variable];
    const [added, written] = EXPLICIT_PROVIDER in props ? [key, name] : [name, key];
    const given = props[added] ?? props[written] ?? (mapped && pulumi.secret(mapped));
    if (given !== undefined) {
      const value = pulumi.output([carried(given)]).apply(([known]) => settingText(name, known));
      inputs[name] = role === "credential" ? pulumi.secret(value) : value;
    } else if (role !== "credential") {
      const inherited = pulumi.runtime.getConfig(name);
      // The stack may keep even an address secret: a panel's URL can hold its private entrance.
      if (inherited !== undefined) inputs[FROM_STACK + name] = pulumi.secret(inherited);
    }
  }
  return inputs;
}

/** The class of a vendor's explicit provider: another account or panel. */
export function providerClass<Settings>(namespace: string, ...kinds: ApiKind[]): ProviderClass<Settings> {
  return class extends pulumi.ProviderResource {
    constructor(name: string, args: Inputs<Settings>, given?: pulumi.ResourceOptions) {
      requireKnownSdk();
      requireInstalled();
      let inputs: Inputs<ProviderInputs> = {};
      function translate({ props, opts }: Registration): Registration {
        inputs = providerInputs(namespace, kinds, props, opts);
        const ignoreChanges = opts.ignoreChanges?.map((path) =>
          /^\w+$/.test(path) ? `["${namespace}:${path}"]` : path,
        );
        return { props: inputs, opts: { ...opts, ignoreChanges, version: undefined, pluginDownloadURL: undefined } };
      }
      const translation = afterTransformations(({ type, ...written }) => {
        for (const warning of pluginWarnings(written.opts)) void pulumi.log.warn(`${namespace}.Provider: ${warning}`);
        const { props, opts } = translate(written);
        const watching = translateAfterTransforms(type, name, { opts: written.opts, translate });
        return { props: { ...props, [EXPLICIT_PROVIDER]: watching.then(() => namespace) }, opts };
      });
      const transformations = [translation, ...(given?.transformations ?? [])];
      const recordAllLines = recordUsersLines();
      try {
        super(PACKAGE, name, { ...args }, { ...given, transformations });
      } finally {
        recordAllLines();
      }
      noteProvider(
        this,
        namespace,
        this.urn.apply(() => pulumi.output(inputs)),
      );
    }

    /** The SDK keys a component's `providers` by package, so each vendor needs its own or only the last is kept. */
    getPackage(): string {
      return namespace;
    }
  };
}
