// Fills the folders and files that outlive releases, and links them into a new release.
import { ancestorsOf, filesOf, within } from "../../../../provider/bundle/manifest";
import type { RemoteEntry } from "../../files/listing";
import { joinPath } from "../../files/paths";
import { filling } from "../../server/file-tasks";
import type { RemoteScan } from "../../server/scan";
import { runTasks } from "../../server/tasks";
import type { Attempt, Uploaded } from "../attempt";
import { shortList } from "../errors";
import { sharedPath, sharedPaths } from "../layout";
import { sharedAlready } from "../ledger/format";
import { copyInto } from "../release/copy";
import { makeEmpty } from "../release/staging";
import { liveRoots } from "../site-root";
import type { Target } from "../target";

/** These only make git keep a folder. */
const KEEPS_A_FOLDER = /(^|\/)\.(gitignore|gitkeep|keep)$/;

async function findLive(
  { files, site }: Target,
  roots: string[],
  path: string,
): Promise<(RemoteEntry & { path: string }) | undefined> {
  for (const candidate of roots.map((root) => joinPath(root, path))) {
    const entry = await files.stat(candidate);
    if (entry) return entry.link?.startsWith(`${sharedPath(site)}/`) ? undefined : { ...entry, path: candidate };
  }
  return undefined;
}

/** Gives a newly shared path what the live site has under one of `roots`, then what else the source has, else nothing. */
async function seed({ target, log }: Attempt, from: Uploaded, roots: string[], declaredPath: string): Promise<void> {
  const { ledger } = log;
  const { files, site, run } = target;
  const path = declaredPath.replace(/\/$/, "");
  const [shared, exists] = [sharedPath(site, path), from.sharedScan?.tree.has(path)];
  const live = sharedAlready(ledger, path) ? undefined : await findLive(target, roots, path);
  for (const folder of exists ? [] : ancestorsOf(`shared/${path}`).reverse())
    await files.makeFolder(joinPath(site.path, folder));

  const fillings = from.manifest.has(path) ? [filling(`${from.staging.root}/${path}`, shared)] : [];
  if (live && exists && !ledger.provisional.includes(path)) {
    // What is there is someone's data, from a narrower path or an earlier time, so it is only added to.
    run.progress(`adding what ${live.path} has to ${shared}. Where both have a file, the shared one is served`);
    fillings.unshift(filling(live.path, shared));
  } else if (live) {
    const { folder, size } = live;
    await log.beginSharing(path);
    run.progress(`copying ${live.path} to ${shared}`);
    await (folder ? copyInto(target, live.path, shared) : files.copy(live.path, shared, { bytes: size, files: 1 }));
  } else if (!exists && fillings.length === 0) await makeEmpty(target, shared, declaredPath);
  await runTasks(target.shell, `${shared} to be filled`, fillings);
}

/** Warns of the source's new or changed files that lie under paths which were shared already. */
async function warnOfHiddenFiles(
  target: Target,
  { manifest, before }: Uploaded,
  seen: RemoteScan,
  declared: string[],
): Promise<void> {
  const old = within(manifest, sharedPaths(declared));
  const edited = (path: string): boolean =>
    old.has(path) && before.size > 0 && before.get(path)?.sha1 !== manifest.get(path)?.sha1;
  const hidden = [
    ...filesOf(old).filter((path) => !seen.tree.has(path)),
    ...(await seen.changed(target.files, edited)).filter(edited),
  ].filter((path) => !KEEPS_A_FOLDER.test(path));
  if (hidden.length > 0) {
    target.run.warn(
      `shared data takes the place of these new or changed files of the source, so they are not deployed: ` +
        `${shortList(hidden, 10)}. For a folder of built files, use keepAssets instead of shared`,
    );
  }
}

export async function linkShared(attempt: Attempt, uploaded: Uploaded, fallback: string): Promise<void> {
  const { target, spec, log, rollback, tasks } = attempt;
  const { release, staging, manifest, sharedScan } = uploaded;
  if (!sharedScan) return;
  const { shared: declared } = rollback ?? spec;
  const isReady = (path: string): boolean => sharedScan.tree.has(path) && sharedAlready(log.ledger, path);
  const ready = declared.filter((declaredPath) => isReady(declaredPath.replace(/\/$/, "")));
  const roots = liveRoots(target, log.ledger, fallback, release.documentRoot);
  for (const declaredPath of declared)
    if (!ready.includes(declaredPath)) await seed(attempt, uploaded, roots, declaredPath);
  await warnOfHiddenFiles(target, uploaded, sharedScan, ready);

  for (const path of release.shared) {
    const [staged, shared] = [`${staging.root}/${path}`, sharedPath(target.site, path)];
    if (manifest.has(path)) tasks.add(staging.discarding([staged]));
    tasks.add({ ...staging.linking(staging.root, [[path, shared]]), byCalls: (files) => files.link(staged, shared) });
  }
}
