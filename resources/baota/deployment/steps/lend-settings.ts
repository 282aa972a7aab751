// Gives a kept release today's files and environment, since a password may have changed. Its own are kept, and come back.
import { digest } from "../../../../provider/text/digest";
import { restricting } from "../../server/file-tasks";
import type { Attempt, Candidate } from "../attempt";
import { lentSettingsId, releasePath, settingsPath, stateFolderOf } from "../layout";
import type { Release } from "../ledger/format";
import { settingsToLend } from "../ledger/release-id";
import { keepingSettings } from "../processes/settings";
import { privateFiles } from "../spec";
import type { Target } from "../target";

/** Laravel and Symfony read these in place of `.env`, and do without them. */
const CACHED_SETTINGS = ["bootstrap/cache/config.php", ".env.local.php"];

const ownCopyOf = ({ site }: Target, { id }: Release, path: string): string =>
  `${settingsPath(site, id)}.own-${digest(path, 12)}`;

async function copyIfPresent({ files }: Target, from: string, to: string): Promise<boolean> {
  const size = await files.sizeOf(from);
  if (size !== undefined) await files.copy(from, to, { bytes: size, files: 1 });
  return size !== undefined;
}

export async function lendSettings({ target, spec, log, tasks }: Attempt, { release }: Candidate): Promise<void> {
  const { site, files, run } = target;
  const wanted = settingsToLend(spec, log.ledger, release);
  if (wanted === release.lent?.digest) return;
  const root = releasePath(site, release.folder);
  const generated = wanted ? spec.generated : {};
  const caches = wanted && release.commands ? CACHED_SETTINGS : [];
  const earlier = release.lent?.paths ?? [];
  const paths = [...new Set([...earlier, ...Object.keys(generated), ...caches])];

  await tasks.run("the release to be put in place");
  await files.makeFolder(settingsPath(site));
  await restricting([stateFolderOf(site)], "root", "700").byCalls(files);
  for (const path of paths.filter((one) => !earlier.includes(one)))
    await copyIfPresent(target, `${root}/${path}`, ownCopyOf(target, release, path));
  await log.beginLending(release, paths);
  for (const path of paths) {
    const [file, text] = [`${root}/${path}`, generated[path]];
    if (text !== undefined) {
      await files.writeText(file, text);
      await files.setAccess(file, "www", privateFiles(spec).includes(path) ? "600" : "644");
    } else if (caches.includes(path) || !(await copyIfPresent(target, ownCopyOf(target, release, path), file)))
      await files.remove(file, "file");
  }
  // A service that today's program no longer has keeps its own environment.
  const hasEnv =
    Boolean(wanted) &&
    (release.service ? spec.service !== undefined : Object.keys(spec.env).length > 0 || release.hasEnv === true);
  if (hasEnv) await tasks.run("the environment to be saved", keepingSettings(target, lentSettingsId(release.id), spec));
  await log.endLending(release, wanted ? { digest: wanted, paths, hasEnv } : undefined);
  if (!wanted) return;
  run.progress(`the release ${release.id} gets today's files and environment`);
  if (release.commands)
    run.warn(
      "beforeSwitch is not run again. Laravel's and Symfony's cached settings are set aside, but anything else that it built still has the old ones",
    );
}
