// Says, before a switch, what the site has now and will not have afterwards.
import { isWithin, type Manifest, within } from "../../../../provider/bundle/manifest";
import { joinPath } from "../../files/paths";
import { RemoteScan } from "../../server/scan";
import type { ServerTask } from "../../server/tasks";
import type { Attempt, Candidate } from "../attempt";
import { shortList } from "../errors";
import { folderOf, INITIAL, MARKER, PLACEHOLDER, runPathOf, servesFiles, sharedPath } from "../layout";
import type { Release } from "../ledger/format";
import { runScan } from "../release/verify";
import type { Target } from "../target";

const MOST_NAMED = 20;
const NEVER_MISSED = [".user.ini", ".htaccess", MARKER, ".well-known/acme-challenge", ".well-known/pki-validation"];
/** What the panel puts into a new site. */
const STOCK_PAGES = ["index.html", "404.html", "502.html"];

function foreignPathsIn({ tree, manifest }: RemoteScan, staying: string[]): string[] {
  return [...tree]
    .filter(([path]) => !manifest.has(path) && !staying.some((part) => isWithin(path, part)))
    .map(([path, { folder }]) => (folder ? `${path}/` : path));
}

function lostFilesWarning(target: Target, runPath: string, release: Release, manifest: Manifest): ServerTask {
  const prefix = release.documentRoot && `${release.documentRoot}/`;
  const asUrls = (paths: string[]): string[] =>
    paths.filter((path) => path.startsWith(prefix) && servesFiles(release)).map((path) => path.slice(prefix.length));
  const served = new Map([...manifest].flatMap(([path, item]) => asUrls([path]).map((url) => [url, item] as const)));
  const root = joinPath(target.site.path, runPath);
  const sought = new Map([...within(new Map(), NEVER_MISSED), ...served]);
  const scan = new RemoteScan(root, sought, { others: true, hashes: false });
  const tell = (): void => {
    const lost = foreignPathsIn(scan, [...NEVER_MISSED, ...asUrls(release.shared)]);
    if (lost.every((path) => STOCK_PAGES.includes(path))) return;
    target.run.warn(
      `the site has these files now, and the release does not, so they will not be served: ${shortList(lost, MOST_NAMED)}. ` +
        `They stay in ${folderOf(runPath) ? target.site.path : root}. To serve one again, add it to source or files`,
    );
  };
  return {
    script: scan.script,
    read(output) {
      scan.read(output);
      tell();
    },
    byCalls: (files) => scan.byCalls(files).then(tell),
  };
}

async function tellOfUnsharing(target: Target, paths: string[], release: Release, manifest: Manifest): Promise<void> {
  const staying = `The data stays in ${sharedPath(target.site)}, and is back with a release that shares the path`;
  if (release.id === INITIAL) {
    return target.run.warn(
      `the release ${INITIAL} has ${paths.join(" and ")} as before it was shared, without what was written since. ${staying}`,
    );
  }
  const sought = new Map([
    ...within(
      new Map(),
      paths.map((path) => `${path}/*`),
    ),
    ...within(manifest, paths),
  ]);
  const scan = await runScan(target, new RemoteScan(sharedPath(target.site), sought));
  const concerned = (path: string): boolean =>
    paths.some((part) => isWithin(path, part)) && !release.shared.some((part) => isWithin(path, part));
  const files = paths.filter((path) => !manifest.has(path) && scan.tree.get(path)?.folder === false);
  const lost = [...foreignPathsIn(scan, []), ...files].filter(concerned);
  const replaced = (await scan.changed(target.files, concerned)).filter(concerned);
  const effects = [
    ...(lost.length > 0 ? [`will not have ${shortList(lost, MOST_NAMED)}`] : []),
    ...(replaced.length > 0 ? [`will have the source's own ${shortList(replaced, MOST_NAMED)}`] : []),
  ];
  if (effects.length === 0) return;
  target.run.warn(
    `${paths.join(" and ")} is no longer shared as a whole, so the site ${effects.join(", and ")}. ${staying}`,
  );
}

/** `runPath` is what the site serves. */
export async function warnOfLosses(
  { target, log, tasks }: Attempt,
  candidate: Candidate,
  runPath: string,
): Promise<void> {
  const [{ release }, [live]] = [candidate, log.ledger.releases];
  const ours = live !== undefined && live.layers.length > 0 && live.strategy === "releases";
  const unshared = ours ? live.shared.filter((path) => !release.shared.some((part) => isWithin(path, part))) : [];
  const takesOver = !ours && folderOf(runPath) !== PLACEHOLDER && runPath !== runPathOf(release);
  const manifest = takesOver || unshared.length > 0 ? await candidate.manifest() : undefined;
  if (!manifest) return;
  if (takesOver) tasks.add(lostFilesWarning(target, runPath, release, manifest));
  else await tellOfUnsharing(target, unshared, release, manifest);
}
