// Only the engine can run a program's invoke transforms. So a look-up is sent as an invoke, and one last transform
// catches it before the engine looks for a provider.
import * as pulumi from "@pulumi/pulumi";
import type { Bag } from "../declaration/live";
import { Semaphore } from "../http/locks";
import { providerBehind } from "./providers";
import { afterInvokeTransforms, currentRun } from "./sdk";

export interface Request {
  args: Bag;
  provider: pulumi.ProviderResource | undefined;
}

/** Look-ups pass through one at a time, because a transform could drop any marker that tells two of them apart. */
interface InvokeQueue {
  lock: Semaphore;
  sent?: { token: string; turn: number; caught?: pulumi.InvokeTransformArgs };
}

const queues = new WeakMap<object, InvokeQueue>();

export async function afterProgramsTransforms(token: string, request: Request): Promise<Request> {
  const run = currentRun();
  if (!run) return request;
  const queue = queues.get(run) ?? { lock: new Semaphore(1) };
  queues.set(run, queue);
  const catcher =
    (turn: number): pulumi.InvokeTransform =>
    (invoke) => {
      if (queue.sent?.token !== invoke.token || queue.sent.turn !== turn) return undefined;
      queue.sent.caught = invoke;
      throw new Error("pulumi-hostkit answers this invoke itself");
    };
  // Register outside the lock, because the provider may be waiting for another look-up.
  await pulumi.ProviderResource.register(request.provider);

  const caught = await queue.lock.run(async () => {
    const turn = await afterInvokeTransforms(catcher);
    if (turn === undefined) return undefined;
    const sent: InvokeQueue["sent"] = (queue.sent = { token, turn });
    await pulumi.runtime.invoke(token, request.args, { provider: request.provider }).catch((error: unknown) => {
      if (!sent.caught) throw error;
    });
    return sent.caught;
  });
  if (!caught) return request;
  return { args: caught.args, provider: caught.opts.provider && (await providerBehind(caught.opts.provider)) };
}
