// Moves a site's traffic to a service, or from one back to files. The old process is only stopped after the proof.
import { HostkitError, messageOf } from "../../../../provider/errors";
import { BadRelease } from "../bad-release";
import { folderOf, PLACEHOLDER, runPathOf } from "../layout";
import type { Instance, Ledger, Release } from "../ledger";
import { type Attempt, nameOf, pointAt, SwitchedBack } from "../switching";
import type { Order, Target } from "../target";
import { checkHealth, proveServed } from "../web";
import { retire, startInstance, troubleWith } from "./instances";
import { markerOf, ownProxy, removeRoute, routedTo, routeTo } from "./traffic";

export function servingInstance({ instances = [], serving }: Ledger): Instance | undefined {
  return instances.find(({ project }) => project === serving);
}

export function spareInstances({ instances = [], serving }: Ledger): Instance[] {
  return instances.filter(({ project }) => project !== serving);
}

/** Why the live service is not being served, if it is not. */
export async function serviceDrift(target: Target, ledger: Ledger): Promise<string | undefined> {
  const instance = servingInstance(ledger);
  if (!instance) return "the service has no process";
  if ((await routedTo(target, ledger)) === instance) return troubleWith(target, instance);
  const proxy = await ownProxy(target);
  return `the proxy was ${!proxy ? "deleted" : proxy.enabled ? `moved to ${proxy.url}` : "switched off"}`;
}

/** Puts back what the site had, proves that, and throws. */
async function goBack(attempt: Attempt, error: unknown, before: Instance | undefined, runPath: string): Promise<never> {
  const { target, ledger } = attempt;
  target.run.allowCleanUp();
  await target.lock?.stopIfLost();
  try {
    if (before) await routeTo(target, ledger, before);
    await pointAt(target, runPath);
    if (!before) await removeRoute(target, ledger);
    const marker = before ? markerOf(before) : folderOf(runPath);
    if (marker) await proveServed(target, marker);
  } catch (second) {
    throw new HostkitError(
      "refused",
      `${messageOf(error)}\nSwitching back failed too: ${messageOf(second)}\nNo process was stopped. Run \`pulumi up\` again.`,
    );
  }
  throw new SwitchedBack(error, `The site is back on ${before ? `the release ${before.folder}` : nameOf(runPath)}.`);
}

export async function switchToService(
  attempt: Attempt,
  release: Release,
  fallback: string,
  order: Order,
): Promise<void> {
  const { target, ledger } = attempt;
  const before = await routedTo(target, ledger);
  const current = servingInstance(ledger);
  const known = [...(ledger.instances ?? [])];
  const isUsable = current?.folder === release.folder && !(await troubleWith(target, current));
  try {
    const instance = isUsable ? current : await startInstance(target, ledger, release, order);
    await target.lock?.confirm();
    try {
      await routeTo(target, ledger, instance);
      await proveServed(target, markerOf(instance));
      await checkHealth(target, order.healthCheck);
      // Should the proxy ever go, the site has an empty page and none of the source.
      if (folderOf(attempt.runPath) !== PLACEHOLDER) await pointAt(target, runPathOf(release));
    } catch (error) {
      await goBack(attempt, error, before, fallback);
    }
    ledger.serving = instance.project;
  } catch (error) {
    const started = ledger.instances?.filter((instance) => !known.includes(instance)) ?? [];
    target.run.allowCleanUp();
    // After any other failure it may have the traffic, and the next run sees to it.
    if (error instanceof BadRelease || error instanceof SwitchedBack) await retire(target, ledger, started);
    throw error;
  }
}

/** For a site that has, or may have, a proxy of ours. The proxy covers the new root until it is removed. */
export async function switchFromService(
  attempt: Attempt,
  release: Release,
  fallback: string,
  order: Order,
): Promise<void> {
  const { target, ledger } = attempt;
  const before = await routedTo(target, ledger);
  await target.lock?.confirm();
  try {
    await pointAt(target, runPathOf(release));
    await removeRoute(target, ledger);
    await proveServed(target, release.folder);
    await checkHealth(target, order.healthCheck);
  } catch (error) {
    await goBack(attempt, error, before, fallback);
  }
  delete ledger.serving;
}
