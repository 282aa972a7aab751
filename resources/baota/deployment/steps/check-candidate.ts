// Gives the release older releases' assets and the site's ACME challenge files, and tries it where no visitor can reach it.
import type { Attempt, Candidate } from "../attempt";
import { CandidateCheck } from "../checks/candidate";
import { SecretFileSearch } from "../checks/secret-files";
import { releasePath, runPathOf, servesFiles } from "../layout";
import { hasProcesses } from "../ledger/format";
import { writePlaceholder } from "../placeholder";
import { isServicePath } from "../processes/path-rules";
import { carryingChallenges, keepingAssets } from "../release/assets";
import { madeByCommands, notingBuiltAt, scanOfRelease } from "../release/commands";

/** Returns the search for secret files, which asks the live site later if it could not ask the candidate. */
export async function checkCandidate(
  attempt: Attempt,
  candidate: Candidate,
  fallback: string,
): Promise<SecretFileSearch | undefined> {
  const { target, spec, log, tasks } = attempt;
  const { release, isNew, manifest } = candidate;
  const others = log.ledger.releases.filter(({ id }) => id !== release.id).slice(0, spec.keepReleases - 1);
  const rootMoves = fallback !== runPathOf(release);
  if (!servesFiles(release) && rootMoves) await writePlaceholder(target.files, target.site);

  const root = releasePath(target.site, release.folder);
  const secretFiles = servesFiles(release)
    ? new SecretFileSearch(target, spec, { root, release, manifest })
    : undefined;
  const isForService = release.service && isServicePath(release.paths, spec.healthCheck?.path ?? "/");
  const options =
    rootMoves && secretFiles
      ? {
          release,
          secretFiles,
          healthCheck: isForService ? undefined : spec.healthCheck,
          runPath: fallback,
          withoutProxies: hasProcesses(log.ledger),
        }
      : undefined;
  const scan = isNew && release.commands ? scanOfRelease(target, release, await manifest()) : undefined;
  // Looking for secret files, and for written ones, each takes a walk through a whole release.
  if (secretFiles && isNew) secretFiles.expectedMs = ((await manifest())?.size ?? 0) * 0.012;
  let check = options?.healthCheck && (await CandidateCheck.of(target, options));
  await tasks.run(
    "the release to be prepared",
    ...(isNew ? [notingBuiltAt(log, release)] : []),
    ...keepingAssets(target, release, spec.keepAssets, others),
    ...carryingChallenges(target, fallback, runPathOf(release)),
    ...[secretFiles, check, scan].filter((task) => task !== undefined),
  );
  log.noteAssetLinks(release, spec.keepAssets);
  // Without a health check, nginx only serves the candidate if it has files that look secret.
  if (!check && options?.secretFiles.hasSuspects) {
    check = await CandidateCheck.of(target, options);
    await tasks.run("the release to be asked for secret files", options.secretFiles, check);
  }
  check?.report();
  if (scan) log.noteMadeByCommands(release, await madeByCommands(target, release, scan));
  return secretFiles;
}
