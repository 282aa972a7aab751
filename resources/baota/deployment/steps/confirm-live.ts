// Most runs find the release live already. They prove that, and take no lock.
import { isDeepStrictEqual } from "node:util";
import { driftFrom } from "../checks/drift";
import { checkHealth, proveServed, requireReachable } from "../checks/live-site";
import { requireNothingPublished, requireOwn, requireReady } from "../checks/refusals";
import { SecretFileSearch } from "../checks/secret-files";
import { survey, type Survey } from "../checks/survey";
import { inPlaceRoot, releasePath, servesFiles } from "../layout";
import { type Ledger, servingInstance } from "../ledger/format";
import { releaseIdOf, settingsToLend } from "../ledger/release-id";
import { markerOf } from "../processes/traffic";
import { manifestOfRelease } from "../release/verify";
import { backgroundFor, type DeploySpec } from "../spec";
import type { Target } from "../target";

/** Whether the ledger has the wanted release as live, with its workers, settings and hold, and nothing left to prune or to link. */
function isRecorded(spec: DeploySpec, ledger: Ledger): boolean {
  const [live] = ledger.releases;
  const linked = live?.keepAssets ?? [];
  return (
    live?.id === releaseIdOf(spec, ledger) &&
    ledger.releases.length <= spec.keepReleases &&
    linked.join() === spec.keepAssets.join() &&
    isDeepStrictEqual(ledger.hold, spec.hold) &&
    live.lent?.digest === settingsToLend(spec, ledger, live) &&
    isDeepStrictEqual(live.background, backgroundFor(spec, live))
  );
}

/** An older version may have deployed the release, or the site's rules may have changed since. */
async function warnOfLiveSecrets(target: Target, spec: DeploySpec, { ledger, runPath }: Survey): Promise<void> {
  const [release] = ledger?.releases ?? [];
  if (!release || !servesFiles(release)) return;
  const root = inPlaceRoot(target.site, runPath, release.documentRoot) ?? releasePath(target.site, release.folder);
  const secretFiles = new SecretFileSearch(target, spec, {
    root,
    release,
    manifest: () => manifestOfRelease(target, release),
  });
  await secretFiles.byCalls();
  await secretFiles.askLiveSite();
}

/** Returns how the site stands if it serves the release already. Otherwise it refuses a site that cannot be deployed to. */
export async function confirmLive(
  target: Target,
  spec: DeploySpec,
  ledger: Ledger | undefined,
): Promise<Survey | undefined> {
  const canSkipSurvey = ledger && !target.begun && target.site.running && !isRecorded(spec, ledger);
  if (canSkipSurvey) requireReady(target, spec, { running: true, ledger });
  else {
    const seen = await survey(target, { ledger });
    requireOwn(target, seen.runPath, ledger);
    const [live] = ledger?.releases ?? [];
    if (ledger && live && isRecorded(spec, ledger) && !(await driftFrom(target, seen, live.id))) {
      if (!seen.running) return seen;
      // A deployment of an older version goes through the steps once, for its link.
      if (!ledger.hasCurrentLink) return undefined;
      const instance = servingInstance(ledger);
      await proveServed(target, instance ? markerOf(instance) : live.folder);
      await checkHealth(target, spec.healthCheck);
      await warnOfLiveSecrets(target, spec, seen);
      return seen;
    }
    requireReady(target, spec, seen);
    await requireNothingPublished(target, spec, seen);
  }
  await requireReachable(target);
  return undefined;
}
