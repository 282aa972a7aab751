// Fills the folders and files that outlive releases, and links them into a new release.
import { ancestorsOf, filesOf, isWithin, parentOf, within } from "../../../../provider/bundle/manifest";
import type { RemoteEntry } from "../../files/listing";
import { joinPath } from "../../files/paths";
import { filling } from "../../server/file-tasks";
import type { RemoteScan } from "../../server/scan";
import { runTasks, type ServerTask } from "../../server/tasks";
import type { Attempt, Uploaded } from "../attempt";
import { KEEPS_A_FOLDER } from "../checks/written-files";
import { shortList } from "../errors";
import { releasePath, sharedPath, sharedPaths } from "../layout";
import { type Ledger, sharedAlready } from "../ledger/format";
import { copyInto } from "../release/copy";
import { databasesIn, filesOfDatabases, moveDatabases } from "../release/live-databases";
import { makeEmpty } from "../release/staging";
import { liveRoots } from "../site-root";
import type { Target } from "../target";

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

/** Returns the files that are in shared data now, and must not be copied over. */
async function moveLiveDatabases(
  target: Target,
  live: RemoteEntry & { path: string },
  shared: string,
  keepsShared: boolean | undefined,
): Promise<Set<string>> {
  const folder = live.folder ? live.path : parentOf(live.path);
  const tree = await target.files.walk(folder, () => live.folder);
  const moves = [];
  for (const name of databasesIn(tree).filter((name) => isWithin(`${folder}/${name}`, live.path))) {
    const from = `${folder}/${name}`;
    const to = shared + from.slice(live.path.length);
    if (!keepsShared || !(await target.files.stat(to))) moves.push({ from, to, entry: tree.get(name) });
  }
  return filesOfDatabases((await moveDatabases(target, moves)) ? moves.map(({ from }) => from) : []);
}

/** What the user was told to share may lie in a release that is no longer live. */
function writtenEarlier({ site }: Target, { written = {} }: Ledger, path: string): ServerTask[] {
  return Object.entries(written)
    .toReversed()
    .flatMap(([folder, paths]) =>
      paths
        .filter((part) => isWithin(part, path) || isWithin(path, part))
        .map((part) => (isWithin(part, path) ? part : path))
        .map((part) => filling(joinPath(releasePath(site, folder), part), sharedPath(site, part))),
    );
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

  const rescues = sharedAlready(ledger, path) ? [] : writtenEarlier(target, ledger, path);
  const fillings = from.manifest.has(path) ? [filling(`${from.staging.root}/${path}`, shared)] : [];
  // What is there is someone's data, from a narrower path or an earlier time, so it is only added to.
  const isTaken = exists && !ledger.provisional.includes(path);
  if (live && !isTaken) await log.beginSharing(path);
  const moved = live && (await moveLiveDatabases(target, live, shared, isTaken));
  if (live && isTaken) {
    run.progress(`adding what ${live.path} has to ${shared}. Where both have a file, the shared one is served`);
    fillings.unshift(filling(live.path, shared));
  } else if (live?.folder) {
    run.progress(`copying ${live.path} to ${shared}`);
    await copyInto(target, live.path, shared, (inner) => moved?.has(`${live.path}/${inner}`) === true);
  } else if (live && !moved?.has(live.path)) await files.copy(live.path, shared, { bytes: live.size, files: 1 });
  await runTasks(target.shell, `${shared} to be filled`, [...rescues, ...fillings]);
  const isEmpty = !exists && !live && fillings.length === 0 && !(rescues.length > 0 && (await files.stat(shared)));
  if (isEmpty) await makeEmpty(target, shared, declaredPath);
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
