// The uses of private parts of Pulumi's SDK. sdk-shape.ts makes sure that they are there, and `npm run test:package`
// tries them on the newest SDK.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as pulumi from "@pulumi/pulumi";
import * as runtimeState from "@pulumi/pulumi/runtime/state";

interface Internals {
  __transformations?: pulumi.ResourceTransformation[];
  __providers?: Record<string, pulumi.ProviderResource>;
  __parentResource?: pulumi.Resource;
  __childResources?: Set<pulumi.Resource>;
}

/** The SDK's server for transforms and hooks. */
type Callbacks = Record<"registerStackTransform" | "registerStackInvokeTransform", (transform: never) => void>;

interface Store {
  callbacks?: Callbacks;
  supportsTransforms?: boolean;
  settings: { options: { monitorAddr?: string; engineAddr?: string } };
}

const state = runtimeState as unknown as { getStore(): Store; getLocalStore(): Store | undefined };
const internals = (resource: pulumi.Resource): Internals => resource as Internals;

/** Whether the program is a function in an Automation API process, whose folder need not be the project's. */
export function isInline(): boolean {
  return state.getLocalStore() !== undefined;
}

/** An object that stands for the engine run that this code is part of, if it is part of one. */
export function currentRun(): object | undefined {
  return state.getStore().settings.options.monitorAddr ? pulumi.runtime.getMonitor() : undefined;
}

/** An object that lasts as long as the program does, also where it runs without an engine. */
export function runScope(): object {
  return state.getStore();
}

export function engineAddress(): string {
  return state.getStore().settings.options.engineAddr ?? "";
}

export function mocksInUse(): pulumi.runtime.Mocks | undefined {
  return (currentRun() as { mocks?: pulumi.runtime.Mocks } | undefined)?.mocks;
}

/** Resolves to nothing if the value is unknown. `apply` would never call back, which would cut the preview short. */
export function valueOf<T>(value: pulumi.Input<T>): Promise<T | undefined> {
  return (pulumi.output(value) as unknown as { promise(): Promise<T | undefined> }).promise();
}

export function hasDependencies(value: unknown): boolean {
  return pulumi.Output.isInstance(value) && (value as unknown as { resources(): Set<unknown> }).resources().size > 0;
}

/** The ancestors' types, as in a URN. It is a promise because an output would add a dependency on the ancestors. */
export async function lineageOf(parent: pulumi.Resource | undefined): Promise<string> {
  const types = (parent && (await valueOf(parent.urn)))?.split("::")[2] ?? "";
  return types === "pulumi:pulumi:Stack" ? "" : types;
}

/** The end of a resource's URN, with its types and name. Renaming the stack does not change this part. */
export async function urnEndOf(type: string, name: string, parent: pulumi.Resource | undefined): Promise<string> {
  const lineage = await lineageOf(parent);
  return `${lineage && `${lineage}$`}${type}::${name}`;
}

/** The resources that have an id, with each component standing for its children. */
export function resourcesIn(resources: pulumi.Resource[]): pulumi.CustomResource[] {
  return resources.flatMap((resource) =>
    pulumi.CustomResource.isInstance(resource)
      ? resource
      : resourcesIn([...(internals(resource).__childResources ?? [])]),
  );
}

/** The providers that were given to the resource and to each of its ancestors, the nearest first. */
export function providersAbove(resource: pulumi.Resource | undefined): pulumi.ProviderResource[] {
  if (!resource) return [];
  const { __providers = {}, __parentResource: parent } = internals(resource);
  const inherited = (parent && internals(parent).__providers) ?? {};
  const own = Object.entries(__providers).filter(([key, provider]) => inherited[key] !== provider);
  return [...own.map(([, provider]) => provider), ...providersAbove(parent)];
}

type Frame = { uri: string } | undefined;

const OUR_FOLDERS = ["..", "../../resources"].map((folder) => `${pathToFileURL(join(__dirname, folder)).href}/`);
const isUsers = (frame: Frame): boolean =>
  frame !== undefined &&
  !frame.uri.startsWith("node:") &&
  !frame.uri.includes("/node_modules/@pulumi/") &&
  !OUR_FOLDERS.some((folder) => frame.uri.startsWith(folder));

interface Tracer {
  owner: Record<string, ((skip: number) => Frame[]) | undefined>;
  method: string;
  /** How many frames the SDK then passes over. */
  skipped: number;
}
let tracer: Tracer | undefined;

/** Older SDKs read the stack in a static method, and newer ones in a module. */
function findTracer(): Tracer {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- only newer SDKs have it
    const owner = require("@pulumi/pulumi/runtime/stackTrace") as Tracer["owner"];
    return { owner, method: "getStackTrace", skipped: 3 };
  } catch {
    return { owner: pulumi.Resource as unknown as Tracer["owner"], method: "stackTrace", skipped: 0 };
  }
}

/**
 * Makes the SDK record only the user's own stack frames as a resource's source position, until the returned function is
 * called. Otherwise the SDK names one of our files, and its own frames take up a fifth of the state.
 */
export function recordUsersLines(): () => void {
  const { owner, method, skipped } = (tracer ??= findTracer());
  const trace = owner[method];
  if (typeof trace !== "function") return () => undefined;
  owner[method] = (skip) => [...Array<Frame>(skipped).fill(undefined), ...trace.call(owner, skip).filter(isUsers)];
  return () => void (owner[method] = trace);
}

/** Returns a transformation to list first. It appends `last`, which then runs after all other transformations. */
export function afterTransformations(last: pulumi.ResourceTransformation): pulumi.ResourceTransformation {
  const first: pulumi.ResourceTransformation = ({ resource }) => {
    const running = internals(resource).__transformations ?? [];
    // Children inherit the resource's list, and must inherit neither `first` nor `last`.
    internals(resource).__transformations = running.filter((other) => other !== first);
    running.push(last);
    return undefined;
  };
  return first;
}

/** For each kind of transform: how many the program has registered, and that count when we last registered ours. */
const turns = new WeakMap<
  Callbacks,
  Partial<Record<keyof Callbacks, { theirs: number; ours: number; done?: Promise<void> }>>
>();

async function keepLast<Transform>(
  method: keyof Callbacks,
  make: (turn: number) => Transform,
): Promise<number | undefined> {
  const { callbacks } = state.getStore();
  if (!callbacks) return undefined;
  const kinds = turns.get(callbacks) ?? {};
  turns.set(callbacks, kinds);
  const register = (Object.getPrototypeOf(callbacks) as Callbacks)[method].bind(callbacks);
  if (!kinds[method]) {
    // Another copy of this package may have wrapped the method already, so the current one is called.
    const theirs = callbacks[method].bind(callbacks);
    const count = (kinds[method] = { theirs: 1, ours: 0 });
    callbacks[method] = (transform) => {
      count.theirs += 1;
      theirs(transform);
    };
  }
  const turn = kinds[method];
  if (turn.ours < turn.theirs) {
    const ours = (turn.ours = turn.theirs);
    const registered = (): Promise<void> => pulumi.runtime.awaitStackRegistrations();
    turn.done = registered()
      .then(() => register(make(ours) as never))
      .then(registered);
  }
  const { ours, done } = turn;
  await done;
  return ours;
}

/** Has the engine run a transform after all of the program's. Where the program can have none, it does nothing. */
export async function afterTransforms(last: pulumi.ResourceTransform, expected: boolean): Promise<void> {
  if (!state.getStore().supportsTransforms) return;
  if (expected) pulumi.runtime.getCallbacks();
  await keepLast("registerStackTransform", () => last);
}

/** Like `afterTransforms`, for invokes. Our older transforms still run, so each gets a number. Returns the latest. */
export function afterInvokeTransforms(make: (turn: number) => pulumi.InvokeTransform): Promise<number | undefined> {
  return keepLast("registerStackInvokeTransform", make);
}
