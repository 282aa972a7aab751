// Reads a deployment's source, for a preview and again for the release.
import { withAdditions } from "../../../provider/bundle/additions";
import { type Bundle, type BundleOptions, readBundle } from "../../../provider/bundle/bundle";
import { isFromFirstRelease, readAsFirstRelease } from "../../../provider/bundle/first-release";
import type { Content } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { HostkitError, messageOf, refuse } from "../../../provider/errors";
import { joinPath } from "../files/paths";
import type { Paths } from "./arguments";
import { MARKER, sharedPaths } from "./layout";
import { readLedger } from "./ledger/reading";
import { buildId } from "./ledger/release-id";
import type { DeploySpec, Source } from "./spec";
import type { Target } from "./target";

export const SOURCE_IS_IGNORED =
  "is in ignoreChanges and no longer has the content that was deployed, but this change needs a new release. " +
  "Take it out of ignoreChanges, or undo the change";

export interface SourceArgs extends Paths {
  source: string;
  exclude?: string[] | undefined;
  beforeSwitch?: string[] | undefined;
}

/** The sources as `check` read them, by their content. What is applied is what was previewed, wherever that lies. */
const readings = new Map<string, Bundle>();

function optionsOf({ exclude = [], documentRoot = "" }: SourceArgs): BundleOptions {
  // The panel owns .user.ini, and the marker is written for each release.
  const leaveOut = [".user.ini", MARKER].map((name) => joinPath(documentRoot, name).slice(1));
  return { exclude, documentRoot, leaveOut };
}

/** `unsure` says that what the server provides is not known yet, so that no link can be said to lead nowhere. */
async function bundleOf(args: SourceArgs, known?: string, unsure = false): Promise<Bundle> {
  const { source, exclude = [], documentRoot = "", shared = [], files = {}, beforeSwitch = [] } = args;
  const keyOf = (hash: string | undefined): string =>
    JSON.stringify([portablePath(source), exclude, documentRoot, hash]);
  const bundle = readings.get(keyOf(known)) ?? (await readBundle(source, optionsOf(args)));
  readings.set(keyOf(bundle.content.hash), bundle);
  const hasCommands = unsure || beforeSwitch.length > 0;
  const { incomplete } = bundle;
  try {
    return { ...withAdditions(bundle, { documentRoot, files, shared: sharedPaths(shared), hasCommands }), incomplete };
  } catch (error) {
    // A missing document root or a link to nothing may only be a symptom.
    throw incomplete === undefined ? error : refuse(`${messageOf(error)}. It also ${incomplete}`);
  }
}

async function isAsStored(args: SourceArgs, stored: Content | undefined): Promise<boolean> {
  return isFromFirstRelease(stored) && (await readAsFirstRelease(args.source, optionsOf(args), stored)) !== undefined;
}

/** The source's content. It is `stored` if that is from 0.1.0 and only our way of reading has changed since. */
export async function contentOf(
  args: SourceArgs,
  stored: Content | undefined,
  unsure: boolean,
): Promise<Pick<Bundle, "content" | "incomplete">> {
  const read = await bundleOf(args, undefined, unsure).then(
    ({ content, incomplete }) => ({ content, incomplete, error: undefined }),
    (error: unknown) => ({ content: undefined, incomplete: undefined, error }),
  );
  // Where either side does not know its modes, they are no change.
  const isAlike = read.content?.hash === stored?.hash && [read.content?.modes, stored?.modes].includes(undefined);
  if (stored && read.content && isAlike)
    return { content: { ...read.content, modes: stored.modes }, incomplete: read.incomplete };
  if (stored && read.content?.hash !== stored.hash && (await isAsStored(args, stored)))
    return { content: stored, incomplete: read.incomplete };
  if (!read.content) throw read.error;
  return { content: read.content, incomplete: read.incomplete };
}

/** The source as it was previewed. While changes to it are ignored, a kept release of that content does as well. */
export async function sourceOf(
  target: Target,
  spec: Omit<DeploySpec, "source">,
  { content, ...args }: SourceArgs & { content: Content | undefined },
  ignored: boolean,
  unsure = false,
): Promise<Source> {
  const ledger = ignored || isFromFirstRelease(content) ? await readLedger(target) : undefined;
  const id = ledger && content && buildId(spec, content, ledger);
  const kept: Source | undefined =
    id && ledger.releases.some((release) => release.id === id) ? { kind: "rollback", id, isDeclared: true } : undefined;
  if (kept && ignored) return kept;
  try {
    const bundle = await bundleOf(args, content?.hash, unsure);
    if (content && (bundle.content.hash === content.hash || (await isAsStored(args, content))))
      return { kind: "build", bundle: { ...bundle, content } };
  } catch (error) {
    if (!(error instanceof HostkitError)) throw error;
    return kept ?? refuse(ignored ? `source ${SOURCE_IS_IGNORED}.` : `source ${messageOf(error)}.`);
  }
  return refuse(
    ignored
      ? `source ${SOURCE_IS_IGNORED}.`
      : "The source changed after it was previewed.\nLet the build finish, and run again.",
  );
}
