// What a release takes over from others: their assets, for tabs that are still open, and certificate challenges.
import { ancestorsOf, isWithin } from "../../../../provider/bundle/manifest";
import { isPlainPath, joinPath } from "../../files/paths";
import { filling } from "../../server/file-tasks";
import { script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import { shortList } from "../errors";
import { isCarried, releasePath } from "../layout";
import type { Release } from "../ledger/format";
import type { Target } from "../target";

const CHALLENGES = [".well-known/acme-challenge", ".well-known/pki-validation"];

export function carryingChallenges({ site }: Target, from: string, to: string): ServerTask[] {
  const steps = CHALLENGES.map((path) => filling(joinPath(site.path, from, path), joinPath(site.path, to, path)));
  return from === to ? [] : steps;
}

async function linkByCalls({ files, site, run }: Target, into: string, origins: string[]): Promise<void> {
  const present = await files.walk(into);
  const own = (path: string): boolean => present.has(path) && !isCarried(site, present.get(path)?.link ?? "");
  const wanted = new Map<string, string>();
  for (const from of origins.toReversed()) {
    for (const [path, { folder, link }] of await files.walk(from)) {
      const blocked = own(path) || ancestorsOf(path).some((parent) => present.get(parent)?.folder === false);
      if (!folder && !isCarried(site, link ?? "") && !blocked) wanted.set(path, `${from}/${path}`);
    }
  }
  for (const [path, { link }] of present) {
    if (!own(path) && wanted.get(path) !== link) await files.remove(`${into}/${path}`, "file");
  }
  const odd = [...wanted.keys()].filter((path) => !isPlainPath(path));
  if (odd.length > 0) run.warn(`without commands, keepAssets cannot keep ${shortList(odd)}`);
  const missing = [...wanted].filter(([path, origin]) => isPlainPath(path) && present.get(path)?.link !== origin);
  for (const folder of new Set(missing.map(([path]) => `${into}/${path}`.replace(/\/[^/]*$/, ""))))
    await files.makeFolder(folder);
  for (const [path, origin] of missing) await files.link(`${into}/${path}`, origin);
}

/**
 * Links to each file that one of `others` has under the same URL in these folders, and the release has not. They are
 * links so that an asset lasts exactly as long as a release that has it.
 */
export function keepingAssets(target: Target, release: Release, folders: string[], others: Release[]): ServerTask[] {
  const { site } = target;
  const unshared = (owner: Release, path: string): boolean => !owner.shared.some((part) => isWithin(path, part));
  return [...new Set([...folders, ...(release.keptAssets ?? [])])]
    .filter(
      (folder) => unshared(release, folder) && (release.documentRoot === "" || isWithin(folder, release.documentRoot)),
    )
    .map((folder) => {
      const url = folder.slice(release.documentRoot.length);
      const origins = (folders.includes(folder) ? others : [])
        .filter(({ strategy }) => strategy === "releases")
        .map((other) => joinPath(releasePath(site, other.folder), other.documentRoot, url));
      const into = joinPath(releasePath(site, release.folder), folder);
      const inputs = { INTO: into, ORIGINS: origins, RELEASES: releasePath(site) };
      return { script: script("keep-assets", inputs), byCalls: () => linkByCalls(target, into, origins) };
    });
}
