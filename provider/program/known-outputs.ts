// Keeps known, in a preview, the outputs that an update cannot change. `diff` has sent them by the time that the resource resolves.
import { setImmediate } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { type Inbox, openInbox } from "../preview-channel";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { type StableOutputs, mayBeRespelt } from "../plan/stable-outputs";
import { mocksInUse, valueOf } from "./sdk";

export interface Expectation {
  /** What the provider is told, so that it can answer. */
  replyTo: Promise<{ inbox: string; requestId: number } | undefined>;
  stable?: StableOutputs;
  /** The `additionalSecretOutputs` option, after every transformation. */
  alsoSecret?: string[];
}

let inbox: Promise<Inbox | undefined> | undefined;
let requests = 0;
const waiting = new Map<number, Expectation>();

/** Nothing outside a preview, where every output is known anyway. */
export function expectStableOutputs(): Expectation | undefined {
  if (!pulumi.runtime.isDryRun() || mocksInUse()) return undefined;
  inbox ??= openInbox<StableOutputs & { requestId: number }>(({ requestId, ...stable }) => {
    Object.assign(waiting.get(requestId) ?? {}, { stable });
  });
  const requestId = ++requests;
  const expectation = { replyTo: inbox.then((open) => open && { inbox: open.address, requestId }) };
  waiting.set(requestId, expectation);
  return expectation;
}

export function supplyKnownOutputs(
  resource: pulumi.CustomResource,
  declaration: Declaration,
  expectation: Expectation,
): void {
  // Only an object that stays has an id, whatever made the engine replace it.
  const stays = valueOf(resource.id).then(
    (id) => setImmediate(id !== undefined),
    () => false,
  );
  void stays.then(async () => waiting.delete((await expectation.replyTo)?.requestId ?? 0));

  async function supplied(name: string, given: unknown): Promise<unknown> {
    // The id stands for "unknown" there.
    if (!(await stays)) return mayBeRespelt(declaration, name, await valueOf(given)) ? resource.id : given;
    const { values = {}, secrets = [] }: Partial<StableOutputs> = expectation.stable ?? {};
    if (!(name in values)) return given;
    const value = values[name] ?? undefined;
    return [...secrets, ...(expectation.alsoSecret ?? [])].includes(name) ? pulumi.secret(value) : value;
  }

  for (const name of Object.keys({ ...declaration.inputs, ...declaration.outputs })) {
    const given = (resource as unknown as Bag)[name];
    let output: unknown;
    // Most outputs are never used, and a large preview would pay for each.
    Object.defineProperty(resource, name, {
      enumerable: true,
      configurable: true,
      get: () => (output ??= resource.urn.apply(() => supplied(name, given))),
      set: (value: unknown) => void (output = value),
    });
  }
}
