// Keeps the outputs that an update cannot change known in a preview. `diff` sends them before the resource resolves.
import { setImmediate } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { type Inbox, openInbox } from "../preview-channel";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { type StableOutputs, mayBeRespelt } from "../plan/stable-outputs";
import { mocksInUse, valueOf } from "./sdk";

export interface Expectation {
  /** The address to which the provider sends this resource's stable outputs. */
  replyTo: Promise<{ inbox: string; requestId: number } | undefined>;
  stable?: StableOutputs;
  /** The `additionalSecretOutputs` option, after every transformation. */
  alsoSecret?: string[];
}

let inbox: Promise<Inbox | undefined> | undefined;
let requests = 0;
const waiting = new Map<number, Expectation>();

/** Returns nothing outside a preview, because a real run knows every output. */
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
  // In a preview the id is known only if the object stays, whatever the engine's reason for a replacement.
  const stays = valueOf(resource.id).then(
    (id) => setImmediate(id !== undefined),
    () => false,
  );
  void stays.then(async () => waiting.delete((await expectation.replyTo)?.requestId ?? 0));

  async function supplied(name: string, given: unknown): Promise<unknown> {
    // A new object's id is unknown in a preview, so returning the id makes this output unknown too.
    if (!(await stays)) return mayBeRespelt(declaration, name, await valueOf(given)) ? resource.id : given;
    const { values = {}, secrets = [] }: Partial<StableOutputs> = expectation.stable ?? {};
    if (!(name in values)) return given;
    const value = values[name] ?? undefined;
    return [...secrets, ...(expectation.alsoSecret ?? [])].includes(name) ? pulumi.secret(value) : value;
  }

  for (const name of Object.keys({ ...declaration.inputs, ...declaration.outputs })) {
    const given = (resource as unknown as Bag)[name];
    let output: unknown;
    // Outputs are built on first use, because most are never read and building them all slows a large preview.
    Object.defineProperty(resource, name, {
      enumerable: true,
      configurable: true,
      get: () => (output ??= resource.urn.apply(() => supplied(name, given))),
      set: (value: unknown) => void (output = value),
    });
  }
}
