// Uploads an in-place release, and works out how it takes the place of the files that the site has.
import { ancestorsOf, isFolder, isWithin, type Manifest, topmost, without } from "../../../../provider/bundle/manifest";
import { refuse } from "../../../../provider/errors";
import type { Listing } from "../../files/listing";
import { RemoteScan } from "../../server/scan";
import type { Overwrite } from "../activation/in-place";
import type { Attempt } from "../attempt";
import { SecretFileSearch } from "../checks/secret-files";
import { inPlaceRoot, sharedPaths } from "../layout";
import type { Release } from "../ledger/format";
import { originOf } from "../ledger/origin";
import { settingsToLend } from "../ledger/release-id";
import { assemble } from "../release/assemble";
import { manifestOf, openLayers } from "../release/layers";
import { makeEmpty, type Staging } from "../release/staging";
import { runScan } from "../release/verify";
import { writeMarker } from "../site-root";
import { privateFiles } from "../spec";

/** What the last deployment had and this one lacks. A folder goes only if nobody else has put anything in it. */
function obsolete(before: Manifest, wanted: Manifest, present: Listing, shared: string[]): string[] {
  const stays = (path: string): boolean =>
    !before.has(path) || wanted.has(path) || shared.some((kept) => isWithin(path, kept));
  const holders = new Set([...present.keys()].filter(stays).flatMap(ancestorsOf));
  return [...present.keys()].filter((path) => !stays(path) && !holders.has(path));
}

function outgoingPaths(root: string, wanted: Manifest, before: Manifest, present: Listing, shared: string[]): string[] {
  const holders = new Set([...present.keys()].filter((path) => !before.has(path)).flatMap(ancestorsOf));
  const inTheWay = [...wanted].filter(([path, item]) => {
    const entry = present.get(path);
    if (entry?.link && !item.link && !before.get(path)?.link)
      refuse(`${root}/${path} is a link, and the source has that path too.\nList it under shared, or exclude it.`);
    if (item.link && entry?.folder && !entry.link && (!before.has(path) || holders.has(path)))
      refuse(
        `${root}/${path} is a folder with the site's own files, and the source has a link there.\nMove them to where the link leads.`,
      );
    return entry && (entry.link || item.link ? entry.link !== item.link : entry.folder !== isFolder(item));
  });
  return topmost([...obsolete(before, wanted, present, shared), ...inTheWay.map(([path]) => path)]);
}

export async function stageOverwrite(attempt: Attempt, staging: Staging): Promise<Overwrite> {
  const { target, spec, log, runPath, rollback, releaseId: id } = attempt;
  const { documentRoot, shared: declared } = rollback ?? spec;
  const shared = sharedPaths(declared);
  const root =
    inPlaceRoot(target.site, runPath, documentRoot) ??
    refuse(
      `An in-place deployment never moves the root, and the site's run path is ${runPath}.\nSet it to /${documentRoot} in the panel first.`,
    );

  if (rollback && settingsToLend(spec, log.ledger, rollback))
    refuse(
      `The release ${id} may have other files than today's, and in place it can only have its own.\nPass --old-settings, or leave out rollbackSettings.`,
    );

  const { layers, manifest, modes } = await assemble(attempt, staging, { links: false });
  const privatePaths = rollback ? rollback.private : privateFiles(spec);
  const release: Release = {
    id,
    strategy: "inPlace",
    folder: id,
    documentRoot,
    shared,
    layers,
    newest: 0,
    ...originOf(attempt),
    keepsModes: modes && true,
    private: privatePaths,
  };
  await writeMarker(target, staging.root, release);

  const [live] = log.ledger.releases;
  const last = live?.strategy === "inPlace" ? live : undefined;
  const lastManifest = manifestOf((await openLayers(target, last?.layers ?? [])) ?? []);
  const before = without(lastManifest, [...shared, ...(last?.shared ?? [])]);
  const wanted = without(manifest, shared);
  const known = new Map([...before, ...wanted, ...[...before].filter(([, item]) => isFolder(item))]);
  const { tree: present } = await runScan(target, new RemoteScan(root, known, { others: true, hashes: false }));
  for (const declaredPath of declared) {
    const path = declaredPath.replace(/\/$/, "");
    const staged = `${staging.root}/${path}`;
    if (present.has(path) && manifest.has(path)) await staging.discard(staged);
    if (!present.has(path) && !manifest.has(path)) await makeEmpty(target, staged, declaredPath);
  }

  const outgoing = outgoingPaths(root, wanted, before, present, shared);
  const secretFiles = new SecretFileSearch(target, spec, { root, release, manifest: async () => manifest });
  return { release, staging, secretFiles, root, wanted, before, present, outgoing };
}
