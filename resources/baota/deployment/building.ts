// Makes a release's folder.
import { isWithin, type Manifest } from "../../../provider/bundle/manifest";
import { refuse } from "../../../provider/errors";
import { joinPath } from "../files/paths";
import { renaming, restricting, writing } from "../shell/file-steps";
import type { Look } from "../shell/look";
import type { Step } from "../shell/steps";
import { folderOf, homeOf, MARKER, releasePath } from "./layout";
import { commandsDigest, type Ledger, type Release, sharedPaths } from "./ledger";
import { keepingSettings } from "./service/instances";
import { linkingShared, lookAtShared, prepareShared } from "./shared-paths";
import { Staging } from "./staging";
import type { Attempt } from "./switching";
import type { Order, Target } from "./target";

export interface Built {
  release: Release;
  manifest: Manifest;
  /** What is left to put the folder in place. It can share a job with what follows. */
  finishing: Step[];
}

/** Where the application that is being served has its own root. */
export function liveRoots(
  { site }: Target,
  { releases: [live] }: Ledger,
  runPath: string,
  documentRoot: string,
): string[] {
  const folder = live?.service ? live.folder : folderOf(runPath);
  if (folder) return [releasePath(site, folder)];
  const served = joinPath(site.path, runPath);
  const suffix = `/${documentRoot}`;
  return [documentRoot !== "" && served.endsWith(suffix) ? served.slice(0, -suffix.length) : served, site.path];
}

/** The generated files that the server's other users may not read. That does not keep them from visitors. */
export function privateFiles({ generated, documentRoot, service }: Order): string[] {
  const isPage = (path: string): boolean =>
    (documentRoot === "" || isWithin(path, documentRoot)) && !/\.(php|env[^/]*)$/.test(path);
  return Object.keys(generated).filter((path) => service || !isPage(path));
}

/** The archives hold the same files, so their folder is closed too. */
export function keepingPrivate({ site }: Target, root: string, paths: string[] = []): Step[] {
  const files = paths.map((path) => `${root}/${path}`);
  return paths.length > 0 ? [restricting(files, "www", "600"), restricting([homeOf(site)], "root", "700")] : [];
}

/** `served` is the run path from which newly shared paths are copied. */
export async function build({ target, ledger }: Attempt, order: Order, id: string, served: string): Promise<Built> {
  const { site, files } = target;
  const kept = typeof order.release === "string" ? ledger.releases.find((release) => release.id === id) : undefined;
  const commands = commandsDigest(order.beforeSwitch, ledger);
  if (kept?.commands && kept.commands !== commands) {
    refuse(`The release ${id} is damaged, and was made with another beforeSwitch.\nDeploy its source again.`);
  }
  const { documentRoot, shared } = kept ?? order;
  const service = kept ? kept.service : order.service && true;
  const present = (await files.list(releasePath(site))) ?? new Map();
  // A damaged release may still be the one that is served, so its repair gets a folder of its own.
  let folder = id;
  for (let copy = 2; present.has(folder); copy++) folder = `${id}-${copy}`;

  const staging = new Staging(target, releasePath(site));
  const { root } = staging;
  try {
    let seen: Look | undefined;
    const staged = await staging.build(ledger, id, order.release, {
      links: true,
      executable: order.beforeSwitch.length + order.afterSwitch.length > 0 || service !== undefined,
      alongside: (manifest) => (shared.length > 0 ? [(seen = lookAtShared(target, manifest, shared))] : []),
    });
    const { layers, manifest, newest } = staged;
    const release: Release = {
      ...{ id, strategy: "releases", folder, documentRoot, shared: sharedPaths(shared), layers, newest },
      service,
      private: kept ? kept.private : privateFiles(order),
      commands: kept ? kept.commands : commands,
      backups: ledger.releases.find((other) => other.id === id)?.backups,
    };
    const from = { staged, root, liveRoots: liveRoots(target, ledger, served, documentRoot) };
    if (seen) await prepareShared(target, ledger, from, shared, seen);
    const finishing = [
      writing(joinPath(root, documentRoot, MARKER), `${folder}\n`),
      ...keepingPrivate(target, root, release.private),
      ...linkingShared(target, staging, manifest, release.shared),
      ...(order.service && !kept ? [keepingSettings(target, id, order.service)] : []),
      renaming(root, releasePath(site, folder)),
      staging.disposing(),
    ];
    return { release, manifest, finishing };
  } catch (error) {
    await staging.dispose();
    throw error;
  }
}
