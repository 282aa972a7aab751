// Most private parts of the SDK would fail in silence if they changed: a secret would go unmarked, or a resource to the
// wrong account. So each one that we use is looked for before the first resource or look-up.
import * as pulumi from "@pulumi/pulumi";
import * as runtimeState from "@pulumi/pulumi/runtime/state";

type Members = Record<string, unknown>;
type Store = Members & { settings: { options: Members } };

const state = runtimeState as unknown as { getStore(): Store; withLocalStorage<T>(work: () => T): T };
/* eslint-disable-next-line @typescript-eslint/no-require-imports -- a missing file must be named, like any other part */
const part = <T>(path: string): T => require(`@pulumi/pulumi/${path}`) as T;
const hasMethod = (owner: object, name: string): boolean => typeof (owner as Members)[name] === "function";

/** A resource cannot be made without registering it, so its fields are looked for in the text of its class. */
const resourceHas = (field: string): boolean => new RegExp(`\\.${field}\\b`).test(String(pulumi.Resource));

function storeKeepsCallbacks(): boolean {
  const marker = {};
  return state.withLocalStorage(() => {
    state.getStore().callbacks = marker;
    return pulumi.runtime.getCallbacks() === marker;
  });
}

function mockMonitorKeepsMocks(): boolean {
  const marker = {};
  return (
    new (part<{ MockMonitor: new (mocks: object) => Members }>("runtime/mocks").MockMonitor)(marker).mocks === marker
  );
}

type Classes = Record<string, { prototype: object }>;
const classHas = (path: string, name: string, method: string): boolean =>
  hasMethod(part<Classes>(path)[name]?.prototype ?? {}, method);

const PARTS: Record<string, () => boolean> = {
  getStore: () => typeof state.getStore().settings.options === "object",
  getLocalStore: () => hasMethod(state, "getLocalStore"),
  monitorAddr: () => "monitorAddr" in state.getStore().settings.options,
  engineAddr: () => "engineAddr" in state.getStore().settings.options,
  supportsTransforms: () => typeof state.getStore().supportsTransforms === "boolean",
  callbacks: storeKeepsCallbacks,
  registerStackTransform: () => classHas("runtime/callbacks", "CallbackServer", "registerStackTransform"),
  registerStackInvokeTransform: () => classHas("runtime/callbacks", "CallbackServer", "registerStackInvokeTransform"),
  mocks: mockMonitorKeepsMocks,
  registerResource: () => classHas("proto/resource_grpc_pb", "ResourceMonitorClient", "registerResource"),
  getResult: () => classHas("proto/resource_pb", "RegisterResourceResponse", "getResult"),
  __transformations: () => resourceHas("__transformations"),
  __providers: () => resourceHas("__providers"),
  __parentResource: () => resourceHas("__parentResource"),
  __childResources: () => resourceHas("__childResources"),
  getPackage: () => resourceHas("getPackage") && hasMethod(pulumi.ProviderResource.prototype, "getPackage"),
  // An output is a proxy that returns something for any property name, so only own properties are checked.
  promise: () => Object.hasOwn(pulumi.output(0), "promise"),
  resources: () => Object.hasOwn(pulumi.output(0), "resources"),
};

function isPresent(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}

let missing: string[] | undefined;

export function requireKnownSdk(): void {
  missing ??= Object.entries(PARTS).flatMap(([name, test]) => (isPresent(test) ? [] : name));
  if (missing.length === 0) return;
  const { version } = part<{ version: string }>("package.json");
  throw new pulumi.RunError(
    `pulumi-hostkit cannot work safely with @pulumi/pulumi ${version}, which has changed these private parts: ${missing.join(", ")}.\n` +
      "Upgrade pulumi-hostkit, or go back to the version of @pulumi/pulumi that you had.",
  );
}
