// A site whose run path is a subfolder keeps all above it off the web. Its first deployment must not publish that.
import { isFolder, isWithin } from "../../../provider/bundle/manifest";
import { refuse } from "../../../provider/errors";
import { joinPath } from "../files/paths";
import { folderOf } from "./layout";
import type { Survey } from "./survey";
import type { Order, Target } from "./target";

export async function requireNothingPublished(
  { site, files }: Target,
  { release, service, documentRoot, declaresRoot }: Order,
  { runPath, ledger }: Survey,
): Promise<void> {
  const isTakeOver = runPath !== "/" && folderOf(runPath) === undefined && !ledger?.releases.length;
  if (!isTakeOver || service || typeof release === "string") return;
  // The source may begin above or below the site's folder, so only the ends of the paths need to agree.
  const isLikeRunPath = (path: string): boolean => runPath.endsWith(`/${path}`) || `/${path}`.endsWith(runPath);
  const [twin] = [...release.manifest]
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
