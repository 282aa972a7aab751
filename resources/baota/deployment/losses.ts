// Says, before a switch, what the site has now and will not have afterwards.
import { isWithin, type Manifest, within } from "../../../provider/bundle/manifest";
import { joinPath } from "../files/paths";
import { Look } from "../shell/look";
import type { Step } from "../shell/steps";
import { INITIAL, MARKER, PLACEHOLDER, folderOf, runPathOf, sharedPath } from "./layout";
import type { Ledger, Release } from "./ledger";
import type { Target } from "./target";
import { describeFaults, take } from "./verify";

const MOST_NAMED = 20;
const NEVER_MISSED = [".user.ini", ".htaccess", MARKER, ".well-known/acme-challenge", ".well-known/pki-validation"];
/** What the panel puts into a new site. */
const STOCK_PAGES = ["index.html", "404.html", "502.html"];

function strangersIn({ tree, manifest }: Look, staying: string[]): string[] {
  return [...tree]
    .filter(([path]) => !manifest.has(path) && !staying.some((part) => isWithin(path, part)))
    .map(([path, { folder }]) => (folder ? `${path}/` : path));
}

function tellingOfTakeOver(target: Target, runPath: string, release: Release, manifest: Manifest): Step {
  const prefix = release.documentRoot && `${release.documentRoot}/`;
  const asUrls = (paths: string[]): string[] =>
    paths.filter((path) => path.startsWith(prefix) && !release.service).map((path) => path.slice(prefix.length));
  const served = new Map([...manifest].flatMap(([path, item]) => asUrls([path]).map((url) => [url, item] as const)));
  const root = joinPath(target.site.path, runPath);
  const sought = new Map([...within(new Map(), NEVER_MISSED), ...served]);
  const look = new Look(root, sought, { others: true, hashes: false });
  const tell = (): void => {
    const lost = strangersIn(look, [...NEVER_MISSED, ...asUrls(release.shared)]);
    if (lost.every((path) => STOCK_PAGES.includes(path))) return;
    target.run.warn(
      `the site has these files now, and the release does not, so they will not be served: ${describeFaults(lost, MOST_NAMED)}. ` +
        `They stay in ${folderOf(runPath) ? target.site.path : root}. To serve one again, add it to source or files`,
    );
  };
  return {
    script: look.script,
    read(output) {
      look.read(output);
      tell();
    },
    byCalls: (files) => look.byCalls(files).then(tell),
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
  const look = await take(target, new Look(sharedPath(target.site), sought));
  const concerned = (path: string): boolean =>
    paths.some((part) => isWithin(path, part)) && !release.shared.some((part) => isWithin(path, part));
  const files = paths.filter((path) => !manifest.has(path) && look.tree.get(path)?.folder === false);
  const lost = [...strangersIn(look, []), ...files].filter(concerned);
  const replaced = (await look.changed(target.files, concerned)).filter(concerned);
  const effects = [
    ...(lost.length > 0 ? [`will not have ${describeFaults(lost, MOST_NAMED)}`] : []),
    ...(replaced.length > 0 ? [`will have the source's own ${describeFaults(replaced, MOST_NAMED)}`] : []),
  ];
  if (effects.length === 0) return;
  target.run.warn(
    `${paths.join(" and ")} is no longer shared as a whole, so the site ${effects.join(", and ")}. ${staying}`,
  );
}

/** `runPath` is what the site serves. The manifest is only read if something can be lost. The steps tell the rest. */
export async function tellOfLosses(
  target: Target,
  { releases: [live] }: Ledger,
  runPath: string,
  release: Release,
  manifestOf: () => Promise<Manifest | undefined>,
): Promise<Step[]> {
  const ours = live !== undefined && live.layers.length > 0 && live.strategy === "releases";
  const unshared = ours ? live.shared.filter((path) => !release.shared.some((part) => isWithin(path, part))) : [];
  const takesOver = !ours && folderOf(runPath) !== PLACEHOLDER && runPath !== runPathOf(release);
  const manifest = takesOver || unshared.length > 0 ? await manifestOf() : undefined;
  if (!manifest) return [];
  if (takesOver) return [tellingOfTakeOver(target, runPath, release, manifest)];
  await tellOfUnsharing(target, unshared, release, manifest);
  return [];
}
