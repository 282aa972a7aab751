// What a release takes over from others: their assets, for tabs that are still open, and certificate challenges.
import { ancestorsOf, isWithin } from "../../../provider/bundle/manifest";
import { isPlainPath, joinPath } from "../files/paths";
import { filling } from "../shell/file-steps";
import { quote } from "../shell/quote";
import type { Step } from "../shell/steps";
import { isCarried, releasePath } from "./layout";
import type { Release } from "./ledger";
import type { Target } from "./target";
import { describeFaults } from "./verify";

const CHALLENGES = [".well-known/acme-challenge", ".well-known/pki-validation"];

export function carryingChallenges({ site }: Target, from: string, to: string): Step[] {
  const steps = CHALLENGES.map((path) => filling(joinPath(site.path, from, path), joinPath(site.path, to, path)));
  return from === to ? [] : steps;
}

/** The link to an asset that no kept release has is removed, and a link that is right is never touched. */
function scriptOf(into: string, origins: string[], releases: string): string {
  return `into=${quote(into)}; declare -A wanted
for from in ${origins.map(quote).join(" ")}; do
  [ -d "$from" ] || continue
  while IFS= read -rd '' file; do
    link=$into/$file
    [ -z "\${wanted[$link]}" ] && { [ ! -e "$link" ] || [ -L "$link" ]; } || continue
    if [ -L "$link" ] && [ ! "$link" -ef "$from/$file" ] && [[ $(readlink "$link") != ${quote(releases)}/* ]]; then continue; fi
    wanted[$link]=1
    [ "$link" -ef "$from/$file" ] && continue
    [ -d "\${link%/*}" ] || runuser -u www -- mkdir -p "\${link%/*}" 2>/dev/null || continue
    ln -sfT "$from/$file" "$link"
  done < <(find -H "$from" ! -type d ! -lname ${quote(`${releases}/*`)} -printf '%P\\0')
done
[ ! -d "$into" ] || find "$into" -lname ${quote(`${releases}/*`)} -print0 | while IFS= read -rd '' link; do
  [ -n "\${wanted[$link]}" ] || rm -f "$link"
done`;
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
  if (odd.length > 0) run.warn(`without commands, keepAssets cannot keep ${describeFaults(odd)}`);
  const missing = [...wanted].filter(([path, origin]) => isPlainPath(path) && present.get(path)?.link !== origin);
  for (const folder of new Set(missing.map(([path]) => `${into}/${path}`.replace(/\/[^/]*$/, ""))))
    await files.makeFolder(folder);
  for (const [path, origin] of missing) await files.link(`${into}/${path}`, origin);
}

/**
 * Links to each file that one of `others` has under the same URL in these folders, and the release has not. They are
 * links so that an asset lasts exactly as long as a release that has it.
 */
export function keepingAssets(target: Target, release: Release, folders: string[], others: Release[]): Step[] {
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
      return { script: scriptOf(into, origins, releasePath(site)), byCalls: () => linkByCalls(target, into, origins) };
    });
}
