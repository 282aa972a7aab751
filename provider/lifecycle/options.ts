// Turns the resource options that never reach a dynamic provider into its hidden `__options` input.
import * as pulumi from "@pulumi/pulumi";
import { digest } from "../text/digest";
import type { Bag, Declaration } from "./define";
import { autoNamed } from "./names";
import type { Options } from "./state";

const SECONDS: Record<string, number> = { ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads `"1h30m"`. The engine reports a duration that is malformed. */
function seconds(duration: string | undefined): number | undefined {
  const parts = [...(duration ?? "").matchAll(/(\d*\.?\d+)(ns|us|µs|ms|s|m|h|d)/g)];
  return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (SECONDS[unit] ?? 0), 0) || undefined;
}

async function seedOf(type: string, name: string, parent: pulumi.Resource | undefined): Promise<string> {
  // As a promise, not an output, which would make the name depend on the parent.
  const parentUrn = parent && (await new Promise<string>((resolve) => parent.urn.apply(resolve)));
  const stack = [pulumi.getOrganization(), pulumi.getProject(), pulumi.getStack()];
  return digest([...stack, parentUrn?.split("::")[2] ?? "", type, name], 12);
}

async function secretArguments(args: Bag): Promise<string[]> {
  const compound = Object.entries(args).filter(([, value]) => typeof value === "object" && value !== null);
  const secret = await Promise.all(compound.map(([, value]) => pulumi.isSecret(pulumi.output(value))));
  return compound.filter((_, index) => secret[index]).map(([name]) => name);
}

export async function hiddenOptions(
  declaration: Declaration,
  name: string,
  args: Bag,
  opts: pulumi.CustomResourceOptions,
): Promise<Options | undefined> {
  const { create, update, delete: remove } = opts.customTimeouts ?? {};
  const names = Object.keys(declaration.inputs);
  const options: Options = {
    seed: autoNamed(declaration) && (await seedOf(declaration.type, name, opts.parent)),
    import: opts.import === undefined ? undefined : String(opts.import),
    timeouts: { create: seconds(create), update: seconds(update), delete: seconds(remove) },
    ignore: names.filter((argument) => opts.ignoreChanges?.some((path) => path === argument || path === "*")),
    secrets: await secretArguments(args),
  };
  const filled = Object.entries(options).filter(
    ([, value]) => value !== undefined && Object.values(value).some(Boolean),
  );
  return filled.length > 0 ? Object.fromEntries(filled) : undefined;
}
