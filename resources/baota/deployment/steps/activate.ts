// Gives the release the site's traffic, in the way that suits it.
import { switchWith } from "../activation/activation";
import { withBackground } from "../activation/background";
import { byProxy, byRemovingProxy, type Previous } from "../activation/proxy";
import { byRunPath } from "../activation/run-path";
import type { Attempt, Candidate } from "../attempt";
import { BadRelease, SwitchedBack, tidyUp } from "../errors";
import { hasProcesses, type Release, servingInstance } from "../ledger/format";
import { healthProblem, retire, startInstance } from "../processes/instances";
import { routedTo } from "../processes/traffic";
import { isSwitch } from "../site-root";

/** The new process starts beside the old one, which is only stopped once the ledger has the new one as live. */
async function activateService(attempt: Attempt, release: Release, previous: Previous): Promise<void> {
  const { target, spec, log } = attempt;
  const current = servingInstance(log.ledger);
  const known = log.ledger.instances ?? [];
  const isUsable =
    current?.folder === release.folder &&
    current.lent === release.lent?.digest &&
    !(await healthProblem(target, current));
  try {
    const instance = isUsable ? current : await startInstance(target, log, release, spec);
    await switchWith(
      target,
      withBackground(attempt, release, byProxy(attempt, release, instance, previous)),
      spec.healthCheck,
    );
  } catch (error) {
    const started = log.ledger.instances?.filter((instance) => !known.includes(instance)) ?? [];
    // After any other failure the new process may have the traffic, so it is left for the next run.
    if (error instanceof BadRelease || error instanceof SwitchedBack)
      await tidyUp(target, "the new process", () => retire(target, log, started));
    throw error;
  }
}

export async function activate(attempt: Attempt, { release }: Candidate, fallback: string): Promise<void> {
  const { target, spec, log } = attempt;
  const previous = { instance: await routedTo(target, log.ledger), runPath: fallback };
  if (release.service) await activateService(attempt, release, previous);
  else {
    const toFiles = hasProcesses(log.ledger)
      ? byRemovingProxy(attempt, release, previous)
      : byRunPath(target, release, fallback);
    await switchWith(target, withBackground(attempt, release, toFiles), spec.healthCheck);
  }
  if (isSwitch(log.ledger, release, fallback)) log.noteSwitch({ hasAfterSwitch: spec.afterSwitch.length > 0 });
}
