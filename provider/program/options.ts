// Carries out the resource options that the engine does not apply to a dynamic resource, or warns of them by name.
import * as pulumi from "@pulumi/pulumi";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { displayType } from "../declaration/values";
import { stepsOf } from "../plan/paths";
import { tokenOf } from "../state/encoding";
import { type Options, type RunFacts } from "../state/format";
import { autoNamed, isRandom } from "../state/names";
import { secretFields } from "../state/secrets";
import { digest } from "../text/digest";
import { suggest } from "../text/suggest";
import { namingOf, organization } from "./autonaming";
import { peersOf } from "./peers";
import { lineageOf, urnEndOf, valueOf } from "./sdk";

const SECONDS: Record<string, number> = { ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads `"1h30m"`. The engine reports a duration that is malformed. */
function seconds(duration: string | undefined): number | undefined {
  const parts = [...(duration ?? "").matchAll(/(\d*\.?\d+)(ns|us|µs|ms|s|m|h|d)/g)];
  return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (SECONDS[unit] ?? 0), 0) || undefined;
}

async function secretArguments(args: Bag): Promise<string[]> {
  const compound = Object.entries(args).filter(([, value]) => typeof value === "object" && value !== null);
  const secret = await Promise.all(compound.map(([, value]) => pulumi.isSecret(pulumi.output(value))));
  return compound.filter((_, index) => secret[index]).map(([name]) => name);
}

async function localPaths({ inputs }: Declaration, args: Bag, names: string[]): Promise<Bag | undefined> {
  const local = names.filter((name) => inputs[name]?.localPath);
  const paths = await Promise.all(local.map(async (name) => [name, await valueOf(args[name])]));
  return local.length > 0 ? Object.fromEntries(paths) : undefined;
}

/** Expands a leading `*` to every argument's name, so that the wildcard does not also cover our hidden inputs. */
function spelledOut({ inputs }: Declaration, paths: string[] = []): string[] {
  const names = Object.keys(inputs);
  return paths.flatMap((path) =>
    stepsOf(path)[0] === "*" ? names.map((name) => path.replace(/^(\*|\[\*\]|\["\*"\])/, name)) : path,
  );
}

/** Whether a replacement that changes no argument needs the old object out of the way. */
function needsRoom(declaration: Declaration, args: Bag, randomName: boolean): boolean {
  const exclusive = Object.entries(declaration.inputs).some(([name, field]) => field.exclusive && args[name]);
  return exclusive || !(declaration.identity.anonymous || randomName);
}

function requireTypes({ type }: Declaration, opts: pulumi.CustomResourceOptions): void {
  const wrong = (option: string, accepted: string): never => {
    throw new pulumi.RunError(`The ${option} option of a ${displayType(type)} must be ${accepted}.`);
  };
  const id: unknown = opts.import ?? "";
  if (typeof id !== "string" && !Number.isSafeInteger(id)) wrong("import", "an id as plain text");
  if (Object.values(opts.customTimeouts ?? {}).some((duration) => typeof (duration ?? "") !== "string"))
    wrong("customTimeouts", 'made of durations such as "10m"');
  for (const option of ["ignoreChanges", "replaceOnChanges"] as const) {
    const paths: unknown = opts[option] ?? [];
    if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string"))
      wrong(option, "a list of arguments' names");
  }
}

/** For the options that choose a plugin, of a resource, a provider or a look-up. */
export function pluginWarnings(opts: pulumi.InvokeOptions): string[] {
  return (["version", "pluginDownloadURL"] as const)
    .filter((option) => opts[option])
    .map((option) => `The ${option} option has no effect: package.json chooses the version of pulumi-hostkit.`);
}

function warningsOf(declaration: Declaration, opts: pulumi.CustomResourceOptions): string[] {
  const warnings = pluginWarnings(opts);
  const names = Object.keys(declaration.inputs);
  for (const option of ["ignoreChanges", "replaceOnChanges"] as const) {
    for (const [name = ""] of spelledOut(declaration, opts[option]).map(stepsOf)) {
      if (names.includes(name) || name === "initErrors") continue;
      warnings.push(`The ${option} option names "${name}", which is no argument. ${suggest(name, names)}`);
    }
  }
  if (declaration.kind !== "object" && opts.replaceOnChanges?.length)
    warnings.push("The replaceOnChanges option has no effect: there is only one of these, so it changes in place.");
  if ((opts.customTimeouts as { read?: string } | undefined)?.read)
    warnings.push("customTimeouts.read has no effect: a refresh waits for nothing but replies, and each has 60 s.");
  return warnings;
}

export interface Translation {
  /** What the engine is given. */
  opts: pulumi.CustomResourceOptions;
  /** What the provider is given, as the input `__options`. */
  hidden: Promise<Options | undefined>;
  warnings: string[];
}

export function translateOptions(
  declaration: Declaration,
  name: string,
  args: Bag,
  opts: pulumi.CustomResourceOptions,
  plainIn: (names: string[], ignored: string[]) => Promise<string[]>,
  replyTo?: Promise<RunFacts["replyTo"]>,
): Translation {
  requireTypes(declaration, opts);
  const { type, api, inputs } = declaration;
  const named = autoNamed(declaration);
  const naming = named && namingOf(type, api.namespace);
  const unnamed = named !== undefined && !args[named.argument];
  const forced = (opts.replacementTrigger ?? undefined) !== undefined || !!opts.replaceWith?.length;
  // A setting is restored first, or its replacement would record our value as the original.
  const deletesFirst =
    declaration.kind === "setting" ||
    (unnamed && !isRandom(naming)) ||
    (forced && declaration.kind === "object" && needsRoom(declaration, args, unnamed));
  const deleteBeforeReplace = opts.deleteBeforeReplace ?? (deletesFirst || undefined);
  const ignoreChanges = spelledOut(declaration, opts.ignoreChanges);

  async function hidden(): Promise<Options | undefined> {
    const { create, update, delete: remove } = opts.customTimeouts ?? {};
    const lineage = await lineageOf(opts.parent);
    const stack = [organization(), pulumi.getProject(), pulumi.getStack()];
    const ignore = Object.keys(inputs).filter((argument) =>
      ignoreChanges.some((path) => stepsOf(path).join() === argument),
    );
    const paths = await localPaths(declaration, args, ignore);
    const secrets = await secretArguments(args);
    const byLeaf = (argument: string): boolean =>
      inputs[argument]?.secretByLeaf ?? (secrets.includes(argument) && !inputs[argument]?.secret);
    const plain = await plainIn(Object.keys(args).filter(byLeaf), ignoreChanges);
    const run: RunFacts = {
      // A self-managed backend always reports "organization", and old ones do not accept qualified stack names.
      stack: stack[0] === "organization" ? stack[2] : stack.join("/"),
      preview: pulumi.runtime.isDryRun(),
      ...(named && {
        naming,
        urnEnd: `::${await urnEndOf(tokenOf(type), name, opts.parent)}`,
      }),
      deletesFirst: deleteBeforeReplace,
      retains: opts.retainOnDelete || undefined,
      replyTo: await replyTo,
      paths,
      plain: plain.length > 0 ? plain : undefined,
      peers: peersOf(declaration),
    };
    const options: Options = {
      seed: named || lineage ? digest([...stack, lineage, type, name], 12) : undefined,
      import: String(opts.import ?? ""),
      timeouts: { create: seconds(create), update: seconds(update), delete: seconds(remove) },
      ignore,
      replaceOn: declaration.kind === "object" ? spelledOut(declaration, opts.replaceOnChanges) : undefined,
      secrets,
      run: opts.id === undefined ? run : undefined,
    };
    const filled = Object.entries(options).filter(
      ([, value]) => value !== undefined && Object.values(value).some(Boolean),
    );
    return filled.length > 0 ? Object.fromEntries(filled) : undefined;
  }

  return {
    opts: {
      ...opts,
      // The engine's own import crashes on a dynamic resource, so `create` adopts instead.
      import: undefined,
      version: undefined,
      pluginDownloadURL: undefined,
      deleteBeforeReplace,
      ignoreChanges,
      additionalSecretOutputs: [
        ...new Set([...secretFields(declaration), "__memo", ...(opts.additionalSecretOutputs ?? [])]),
      ],
    },
    hidden: hidden(),
    warnings: warningsOf(declaration, opts),
  };
}
