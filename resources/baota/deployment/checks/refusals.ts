// The reasons for which a site is not deployed to. The preview and the pipeline both ask, before anything changes.
import { isFolder, isWithin } from "../../../../provider/bundle/manifest";
import { HostkitError, refuse } from "../../../../provider/errors";
import { suggest } from "../../../../provider/text/suggest";
import { isPlainPath, joinPath } from "../../files/paths";
import { folderOf, INITIAL, runPathOf } from "../layout";
import type { Ledger, Release } from "../ledger/format";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";
import type { Survey } from "./survey";

export function requireDeployable({ site }: Target): void {
  if (!site.phpProject)
    refuse(`${site.name} is not a static or PHP site, and the panel cannot switch or stop other kinds.`);
  if (!isPlainPath(site.path) || !isPlainPath(site.name) || site.path.split("/").length < 3) {
    refuse(
      `The folder of ${site.name}, ${JSON.stringify(site.path)}, is not safe to pass to the panel's root shell.\nMove the site to a plain path.`,
    );
  }
}

export function requireReady({ site }: Target, spec: DeploySpec, { running, ledger }: Omit<Survey, "runPath">): void {
  if (!running && !ledger?.interrupted) {
    refuse(`${site.name} is stopped, and deploying to a stopped site damages its configuration.\nStart it first.`);
  }
  const kept = (ledger?.releases ?? []).filter(({ strategy }) => strategy === spec.strategy).map(({ id }) => id);
  if (spec.source.kind === "rollback" && !kept.includes(spec.source.id)) {
    const reason = `rollbackTo names ${spec.source.id}, which is not a kept release. ${suggest(spec.source.id, kept)}`;
    throw new HostkitError("input", reason, { final: true });
  }
}

/** The release that the site serves for some other resource, if it does. */
export function foreignRelease({ begun }: Target, runPath: string, ledger: Ledger | undefined): Release | undefined {
  const [live] = ledger?.releases ?? [];
  if (!begun || !live || live.id === INITIAL || begun.includes(live.id)) return undefined;
  return live.strategy === "inPlace" || runPath === runPathOf(live) ? live : undefined;
}

/** A site has one deployment, and its ledger does not say whose that is. So a new resource only builds on its own releases. */
export function requireOwn(target: Target, runPath: string, ledger: Ledger | undefined): void {
  const foreign = foreignRelease(target, runPath, ledger);
  if (!foreign) return;
  refuse(
    `${target.site.name} has a deployment already, which serves the release ${foreign.id}, so nothing was deployed.\n` +
      `If nothing else manages it, adopt it with the resource option { import: "${target.site.id}/deployment" }\n` +
      "For a separate one, give this resource another site.\n" +
      "If you renamed this resource, use the aliases option.\n" +
      "If you asked to replace it: a deployment cannot be, and `pulumi up --refresh` repairs one.",
  );
}

/** A site whose run path is a subfolder keeps all above it off the web. Its first deployment must not publish that. */
export async function requireNothingPublished(
  { site, files }: Target,
  { source, service, documentRoot, declaresRoot }: DeploySpec,
  { runPath, ledger }: Survey,
): Promise<void> {
  const isTakeOver = runPath !== "/" && folderOf(runPath) === undefined && !ledger?.releases.length;
  if (!isTakeOver || service || source.kind === "rollback") return;
  // The source may begin above or below the site's folder, so only the ends of the paths need to agree.
  const isLikeRunPath = (path: string): boolean => runPath.endsWith(`/${path}`) || `/${path}`.endsWith(runPath);
  const [twin] = [...source.bundle.manifest]
    .filter(([path, item]) => (isFolder(item) || item.link !== undefined) && isLikeRunPath(path))
    .map(([path]) => path)
    .filter((path) => documentRoot === "" || isWithin(path, documentRoot))
    .sort((a, b) => a.length - b.length);
  const facts = `${site.name} serves only its folder ${runPath}`;
  if (twin !== undefined && twin !== documentRoot) {
    // What the site serves may itself have a folder of that name.
    const isServedAlready = await files.stat(joinPath(site.path, runPath, twin.slice(documentRoot.length)));
    if (declaresRoot && isServedAlready) return;
    refuse(
      `${facts}, and this deployment would publish what lies above it in the source. Nothing was deployed.\n` +
        `Set documentRoot: "${twin}".`,
    );
  }
  if (declaresRoot) return;
  refuse(
    `${facts}, and without documentRoot all of the source would be published. Nothing was deployed.\n` +
      'Set documentRoot to the folder that visitors may fetch. If that is all of the source, as in a static build, set documentRoot: ".".',
  );
}
