// Reads `pulumi:autonaming`, which the engine validates but does not pass on to a dynamic provider.
import * as pulumi from "@pulumi/pulumi";
import { stepsOf, valuesAt } from "../plan/paths";
import { PACKAGE, tokenOf } from "../state/encoding";
import { type Naming } from "../state/format";

interface Rule {
  mode?: string;
  pattern?: string;
}

interface Section extends Rule {
  providers?: Record<string, (Rule & { resources?: Record<string, Rule> }) | undefined>;
}

/** Empty under mocks, where the SDK may have no organization. */
export function organization(): string {
  try {
    return pulumi.getOrganization();
  } catch {
    return "";
  }
}

function configValue(path: string): string {
  const [key, ...inner] = stepsOf(path);
  const text = pulumi.runtime.getConfig(`${pulumi.getProject()}:${key}`) ?? "";
  return inner.length === 0 ? text : String(valuesAt(JSON.parse(text), inner)[0]);
}

function filled(pattern: string): string {
  const known: Record<string, string> = {
    organization: organization(),
    project: pulumi.getProject(),
    stack: pulumi.getStack(),
  };
  return pattern.replace(/\$\{(?:(organization|project|stack)|config\.([^}]+))\}/g, (_, word?: string, key = "") =>
    word ? (known[word] ?? "") : configValue(String(key)),
  );
}

/** The most specific rule for a type. A vendor's name works as a provider's, beside the engine's `pulumi-nodejs`. */
export function namingOf(type: string, namespace: string): Naming | undefined {
  const section = JSON.parse(pulumi.runtime.getConfig("pulumi:autonaming") ?? "{}") as Section;
  const providers = [section.providers?.[namespace], section.providers?.[PACKAGE]];
  const resources = providers.flatMap((provider) => [
    provider?.resources?.[type],
    provider?.resources?.[tokenOf(type)],
  ]);
  const { mode, pattern } = [...resources, ...providers, section].find((rule) => rule?.mode ?? rule?.pattern) ?? {};
  if (pattern !== undefined) return { pattern: filled(pattern) };
  if (mode === "verbatim") return { pattern: "${name}" };
  return mode === "disabled" ? mode : undefined;
}
