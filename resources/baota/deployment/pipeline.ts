// What a deployment does, in order. Each step has a file in `steps/`, and a rollback runs the same ones.
// A job on the server is slow to start, so some steps only queue their tasks, and the next job runs those first.
import { switchWith } from "./activation/activation";
import { byOverwriting } from "./activation/in-place";
import type { Attempt, Candidate } from "./attempt";
import { requireDeployable } from "./checks/refusals";
import type { Survey } from "./checks/survey";
import { withHold } from "./hold";
import { releasePath, stateFolderOf } from "./layout";
import type { Release } from "./ledger/format";
import { Lock } from "./ledger/lock";
import { readLedger } from "./ledger/reading";
import type { CommandJobs } from "./release/commands";
import { packEarly } from "./release/ship";
import { Staging } from "./release/staging";
import type { DeploySpec } from "./spec";
import { abandon } from "./steps/abandon";
import { activate } from "./steps/activate";
import { afterSwitch } from "./steps/after-switch";
import { backUpSite } from "./steps/back-up-site";
import { beforeSwitch } from "./steps/before-switch";
import { checkCandidate } from "./steps/check-candidate";
import { checkServer } from "./steps/check-server";
import { confirmLive } from "./steps/confirm-live";
import { dumpDatabases } from "./steps/dump-databases";
import { ensureFallback } from "./steps/ensure-fallback";
import { copyLateUploads, noteLateUploads, queueOldUploads } from "./steps/late-uploads";
import { lendSettings } from "./steps/lend-settings";
import { linkShared } from "./steps/link-shared";
import { searchWrittenFiles } from "./steps/name-written-files";
import { preflight } from "./steps/preflight";
import { prune } from "./steps/prune";
import { queueMove } from "./steps/queue-move";
import { record } from "./steps/record";
import { recover } from "./steps/recover";
import { reuseRelease } from "./steps/reuse-release";
import { stageOverwrite } from "./steps/stage-overwrite";
import { stopOldProcesses } from "./steps/stop-old-processes";
import { upload } from "./steps/upload";
import { warnOfLosses } from "./steps/warn-of-losses";
import type { Target } from "./target";

/** Makes the site serve what the program asks for, and says how it stands then. */
export async function deploy(target: Target, declared: DeploySpec): Promise<Omit<Survey, "runPath">> {
  requireDeployable(target);
  const ledger = await readLedger(target);
  const spec = withHold(declared, ledger);
  const packing = !ledger && spec.source.kind === "build" ? packEarly(spec.source) : undefined;
  try {
    return (await confirmLive(target, spec, ledger)) ?? (await Lock.hold(target, () => runSteps(target, declared)));
  } finally {
    await packing?.discard();
  }
}

async function runSteps(target: Target, spec: DeploySpec): Promise<Omit<Survey, "runPath">> {
  const attempt = await preflight(target, spec);
  await recover(attempt);
  const release = await (attempt.spec.strategy === "releases" ? switchRelease(attempt) : overwriteSite(attempt));
  await record(attempt, release);
  await copyLateUploads(attempt);
  await stopOldProcesses(attempt);
  await afterSwitch(attempt, release);
  await prune(attempt, release);
  return { ledger: attempt.log.ledger, running: true };
}

/** The default strategy: each release has its own folder, and visitors get the old one until `activate`. */
async function switchRelease(attempt: Attempt): Promise<Release> {
  const logins = await checkServer(attempt);
  const fallback = await ensureFallback(attempt);
  const candidate = (await reuseRelease(attempt)) ?? (await makeRelease(attempt, fallback));
  await lendSettings(attempt, candidate);
  await warnOfLosses(attempt, candidate, fallback);
  queueOldUploads(attempt, candidate, fallback);
  let jobs: CommandJobs | undefined;
  try {
    jobs = await dumpDatabases(attempt, candidate, logins);
    await beforeSwitch(attempt, candidate, jobs);
    const nameWrittenFiles = searchWrittenFiles(attempt, candidate.release);
    const secretFiles = await checkCandidate(attempt, candidate, fallback);
    await nameWrittenFiles();
    await activate(attempt, candidate, fallback);
    await secretFiles?.askLiveSite();
  } catch (error) {
    throw await abandon(attempt, candidate, error, { fallback, logins, jobs });
  }
  noteLateUploads(attempt, candidate, fallback);
  return candidate.release;
}

async function makeRelease(attempt: Attempt, fallback: string): Promise<Candidate> {
  const staging = new Staging(attempt.target, releasePath(attempt.target.site));
  try {
    const uploaded = await upload(attempt, staging);
    await linkShared(attempt, uploaded, fallback);
    return queueMove(attempt, uploaded);
  } catch (error) {
    await staging.dispose();
    throw error;
  }
}

/** The strategy `inPlace`: the site is stopped while its files are overwritten. */
async function overwriteSite(attempt: Attempt): Promise<Release> {
  const staging = new Staging(attempt.target, stateFolderOf(attempt.target.site));
  try {
    const overwrite = await stageOverwrite(attempt, staging);
    await backUpSite(attempt, overwrite);
    await switchWith(attempt.target, byOverwriting(attempt, overwrite), attempt.spec.healthCheck);
    await overwrite.secretFiles.askLiveSite();
    return overwrite.release;
  } finally {
    await staging.dispose();
  }
}
