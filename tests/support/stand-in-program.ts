// The program's side of the stand-in engine: our own translation of a resource, and the SDK's own serialiser.
import * as pulumi from "@pulumi/pulumi";
import * as runtimeState from "@pulumi/pulumi/runtime/state";
import { noteDeclared } from "../../provider/program/peers";
import { lastTransformation } from "../../provider/program/registration";
import { noteUnfinished } from "../../provider/program/unfinished";
import { tokenOf } from "../../provider/state/encoding";
import { declarationOf } from "../../resources/registry";
import type { Step } from "./program";

export interface RunSettings {
  stack: string;
  preview: boolean;
  /** The value of `pulumi:autonaming`. */
  autonaming?: object;
  /** The type and the name of each resource of the program. */
  declared: [string, string][];
}

/** Fills in the other steps' outputs. A secret stays marked. */
export function resolve(value, lookUp) {
  if (typeof value !== "object" || value === null) return value;
  if (value.$ref) return lookUp(...value.$ref);
  if (Array.isArray(value)) return value.map((item) => resolve(item, lookUp));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(item, lookUp)]));
}

function withSecrets(value) {
  if (typeof value !== "object" || value === null) return value;
  if ("$secret" in value) return pulumi.secret(withSecrets(value.$secret));
  if (Array.isArray(value)) return value.map(withSecrets);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withSecrets(item)]));
}

function translate({ name, type, args, opts }: Step, { stack, preview, autonaming, declared }: RunSettings, use) {
  const { withLocalStorage, getStore } = runtimeState as any; // eslint-disable-line @typescript-eslint/no-explicit-any
  return withLocalStorage(() => {
    Object.assign(getStore().settings.options, {
      organization: "organization",
      project: "test",
      stack,
      dryRun: preview,
    });
    pulumi.runtime.setAllConfig(autonaming ? { "pulumi:autonaming": JSON.stringify(autonaming) } : {});
    for (const [other, label] of declared) noteDeclared(declarationOf(other), label);
    const expectation = preview ? { replyTo: Promise.resolve({ inbox: "", requestId: 0 }) } : undefined;
    const written = { resource: undefined, type: tokenOf(type), name, props: withSecrets(args), opts: opts ?? {} };
    return use(lastTransformation(declarationOf(type), expectation)(written));
  });
}

/** The fault matrix sends the same few resources many thousand times. */
const registrations = new Map<string, Promise<string>>();

/** What the engine is sent for a step whose references are resolved. */
export async function registrationOf(step: Step, settings: RunSettings) {
  const key = JSON.stringify([step, settings]);
  const serialise = async ({ props, opts }) =>
    JSON.stringify({ inputs: await pulumi.runtime.serializeProperties(step.name, props), opts });
  if (!registrations.has(key)) registrations.set(key, translate(step, settings, serialise));
  return JSON.parse(await registrations.get(key));
}

/** What the program does when it hears that the step has failed or was skipped. */
export function reportUnfinished(step: Step, settings: RunSettings, notes) {
  return translate(step, settings, ({ props }) =>
    noteUnfinished(notes, { declaration: declarationOf(step.type), props }),
  );
}
