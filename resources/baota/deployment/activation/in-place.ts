// The activation for a site whose root cannot move. The site is stopped while its files are overwritten.
import { linksIn } from "../../../../provider/bundle/links";
import { type Manifest, summarise } from "../../../../provider/bundle/manifest";
import type { Listing } from "../../files/listing";
import { RemoteScan } from "../../server/scan";
import { runTasks } from "../../server/tasks";
import { startSite, stopSite } from "../../sites/sites";
import type { Attempt } from "../attempt";
import type { SecretFileSearch } from "../checks/secret-files";
import { IncompleteFilesError } from "../errors";
import { stateFolderOf } from "../layout";
import type { Release } from "../ledger/format";
import type { ReleaseLog } from "../ledger/release-log";
import { copyInto } from "../release/copy";
import { readList } from "../release/lists";
import { keepingPrivate, Staging } from "../release/staging";
import { newestIn, shortfalls } from "../release/verify";
import type { Target } from "../target";
import type { Activation } from "./activation";

export const backupOf = ({ site }: Target): string => `${stateFolderOf(site)}/backup`;
export const addedListOf = ({ site }: Target): string => `${stateFolderOf(site)}/added`;

/** Puts the backup in place of a deployment that failed or was killed, and starts the site whatever happens. */
export async function undoInPlace(target: Target, log: ReleaseLog): Promise<void> {
  if (!log.ledger.interrupted) return;
  const { root, runPath, addedParts, links = [] } = log.ledger.interrupted;
  const staging = new Staging(target, stateFolderOf(target.site));
  try {
    await stopSite(target.api, target.site);
    for (const path of (await readList<string[]>(target, addedListOf(target), addedParts)) ?? [])
      await staging.discard(`${root}/${path}`);
    await copyInto(target, backupOf(target), root);
    for (const [path] of links) await staging.discard(`${root}/${path}`);
    if (links.length > 0) await runTasks(target.shell, "the links to be put back", [staging.linking(root, links)]);
  } finally {
    await startSite(target.api, target.site, runPath);
    await staging.dispose();
  }
  await log.markOverwriteUndone();
}

/** How a staged release takes the place of the site's files. */
export interface Overwrite {
  release: Release;
  staging: Staging;
  secretFiles: SecretFileSearch;
  root: string;
  wanted: Manifest;
  /** What the last deployment put there. */
  before: Manifest;
  present: Listing;
  /** What is taken out before the new files are copied in. */
  outgoing: string[];
}

async function overwriteFiles({ target, log }: Attempt, overwrite: Overwrite): Promise<void> {
  const { release, staging, secretFiles, root, wanted, present, outgoing } = overwrite;
  for (const path of outgoing) await staging.discard(`${root}/${path}`);
  const { bytes, files } = summarise(wanted);
  await target.files.copy(staging.root, root, { bytes, files: Math.max(files, wanted.size) });
  const scan = new RemoteScan(root, wanted);
  const links = linksIn(wanted).filter(([path, link]) => present.get(path)?.link !== link);
  await runTasks(target.shell, "the site's files to be checked", [
    staging.linking(root, links),
    ...keepingPrivate(target, root, release.private),
    scan,
    secretFiles,
  ]);
  // The copy skips files without a word. One that it skipped still has its old time, and not the staged one's.
  const staged = scan.thorough || wanted.size <= 300 ? undefined : await target.files.walk(staging.root);
  const suspect = (path: string): boolean =>
    scan.tree.get(path)?.modified === present.get(path)?.modified &&
    scan.tree.get(path)?.modified !== staged?.get(path)?.modified;
  const faults = await shortfalls(target, scan, suspect);
  if (faults.length > 0) throw new IncompleteFilesError("the copy into the site", faults);
  log.noteNewestFile(release, newestIn(scan));
}

export function byOverwriting(attempt: Attempt, overwrite: Overwrite): Activation {
  const { target, log, runPath } = attempt;
  return {
    marker: overwrite.release.id,
    async apply() {
      await stopSite(target.api, target.site);
      await overwriteFiles(attempt, overwrite);
      await startSite(target.api, target.site, runPath);
    },
    async revert() {
      await undoInPlace(target, log);
      return { isBack: true, outcome: "The backup was restored, and the site is running." };
    },
    describeFailedRevert: (reason) =>
      `Restoring failed too: ${reason}\nThe backup is in ${backupOf(target)}, and the next \`pulumi up\` restores it.`,
  };
}
