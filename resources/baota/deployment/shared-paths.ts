// Folders and files that outlive releases.
import { ancestorsOf, filesOf, FOLDER, type Manifest, within } from "../../../provider/bundle/manifest";
import type { RemoteEntry } from "../files/listing";
import { joinPath } from "../files/paths";
import { filling } from "../shell/file-steps";
import { Look } from "../shell/look";
import { quote } from "../shell/quote";
import { runSteps, type Step } from "../shell/steps";
import { copyInto } from "./copy";
import { sharedPath } from "./layout";
import { type Ledger, saveLedger, sharedPaths } from "./ledger";
import type { Staged, Staging } from "./staging";
import type { Target } from "./target";
import { describeFaults } from "./verify";

/** These only make git keep a folder. */
const KEEPS_A_FOLDER = /(^|\/)\.(gitignore|gitkeep|keep)$/;

interface Seeds {
  staged: Staged;
  /** The staged release's folder. */
  root: string;
  liveRoots: string[];
}

/** For a path that exists nowhere yet: a name with a dot is a file, unless it was declared with a final slash. */
export function makeEmpty({ files }: Target, path: string, declared: string): Promise<void> {
  return /\.[^/]*$/.test(declared) && !declared.endsWith(".well-known") ? files.makeFile(path) : files.makeFolder(path);
}

/** Sees whether each shared path exists, and what it holds of the source's files. */
export function lookAtShared({ site }: Target, manifest: Manifest, declared: string[]): Look {
  const paths = sharedPaths(declared);
  const sought = new Map([...paths.map((path) => [path, FOLDER] as const), ...within(manifest, paths)]);
  return new Look(sharedPath(site), sought, { others: false, hashes: true });
}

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

/** Whether the live release has the path in shared data, by itself or in a wider one. */
export function sharedAlready({ releases: [live] }: Ledger, path: string): boolean {
  return live?.strategy === "releases" && [path, ...ancestorsOf(path)].some((part) => live.shared.includes(part));
}

/** Gives a newly shared path what the live site has under `liveRoots`, then what else the source has, else nothing. */
async function seed(target: Target, ledger: Ledger, from: Seeds, spelt: string, exists: boolean): Promise<void> {
  const { files, site, run } = target;
  const path = spelt.replace(/\/$/, "");
  const shared = sharedPath(site, path);
  const live = sharedAlready(ledger, path) ? undefined : await findLive(target, from.liveRoots, path);
  for (const folder of exists ? [] : ancestorsOf(`shared/${path}`).reverse())
    await files.makeFolder(joinPath(site.path, folder));

  const fillings = from.staged.manifest.has(path) ? [filling(`${from.root}/${path}`, shared)] : [];
  if (live && exists && !ledger.provisional.includes(path)) {
    // What is there is someone's data, from a narrower path or an earlier time, so it is only added to.
    run.progress(`adding what ${live.path} has to ${shared}. Where both have a file, the shared one is served`);
    fillings.unshift(filling(live.path, shared));
  } else if (live) {
    const { folder, size } = live;
    ledger.provisional = [...new Set([...ledger.provisional, path])];
    await saveLedger(target, ledger);
    run.progress(`copying ${live.path} to ${shared}`);
    await (folder ? copyInto(target, live.path, shared) : files.copy(live.path, shared, { bytes: size, files: 1 }));
  } else if (!exists && fillings.length === 0) await makeEmpty(target, shared, spelt);
  await runSteps(target.shell, `${shared} to be filled`, fillings);
}

/** Makes sure of each shared path, and warns of the source's files that shared data hides. */
export async function prepareShared(
  target: Target,
  ledger: Ledger,
  from: Seeds,
  declared: string[],
  seen: Look,
): Promise<void> {
  const fresh = declared.filter((spelt) => {
    const path = spelt.replace(/\/$/, "");
    return !seen.tree.has(path) || !sharedAlready(ledger, path);
  });
  for (const spelt of fresh) await seed(target, ledger, from, spelt, seen.tree.has(spelt.replace(/\/$/, "")));

  const { manifest, before } = from.staged;
  const old = within(manifest, sharedPaths(declared.filter((spelt) => !fresh.includes(spelt))));
  const edited = (path: string): boolean =>
    old.has(path) && before.size > 0 && before.get(path)?.sha1 !== manifest.get(path)?.sha1;
  const hidden = [
    ...filesOf(old).filter((path) => !seen.tree.has(path)),
    ...(await seen.changed(target.files, edited)).filter(edited),
  ].filter((path) => !KEEPS_A_FOLDER.test(path));
  if (hidden.length > 0) {
    target.run.warn(
      `shared data takes the place of these new or changed files of the source, so they are not deployed: ` +
        `${describeFaults(hidden, 10)}. For a folder of built files, use keepAssets instead of shared`,
    );
  }
}

export function linkingShared({ site }: Target, staging: Staging, manifest: Manifest, paths: string[]): Step[] {
  return paths.flatMap((path) => {
    const [staged, shared] = [`${staging.root}/${path}`, sharedPath(site, path)];
    const link: Step = {
      script: `ln -sT ${quote(shared)} ${quote(staged)}; chown -h www:www ${quote(staged)}`,
      byCalls: (files) => files.link(staged, shared),
    };
    return manifest.has(path) ? [staging.discarding([staged]), link] : [link];
  });
}
