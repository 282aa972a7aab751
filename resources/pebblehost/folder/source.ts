// Reads a Folder's source, for a preview and again for the upload.
import { statSync } from "node:fs";
import { type Bundle, readBundleWith } from "../../../provider/bundle/bundle";
import { excluding } from "../../../provider/bundle/exclude";
import { isFile, sizeInWords, summarise } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { MAX_NAME_BYTES } from "../../../provider/bundle/source";
import { refuse } from "../../../provider/errors";
import { isPart, LEDGER } from "./ledger";

const MOST_FILES = 10_000;
/** The panel's own web server takes no larger request. */
const MOST_FILE_BYTES = 100_000_000;

/** Caches the sources that `check` read, so that the upload sends what was previewed. */
const readings = new Map<string, Bundle>();

function fault(path: string, size: number | undefined, count: number): string | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1);
  if (count > MOST_FILES) refuse(`has more than the limit of ${MOST_FILES.toLocaleString("en")} files and folders`);
  if (size !== undefined && size > MOST_FILE_BYTES)
    return `it has ${sizeInWords(size)}, and the limit for a file is ${MOST_FILE_BYTES / 1e6} MB`;
  if (/[\\\p{Cc}\uFFFD]/u.test(name)) return "its name holds a backslash or a control character";
  if (name !== name.trim()) return "the panel drops the space at the start or end of its name";
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? `its name is longer than ${MAX_NAME_BYTES} bytes` : undefined;
}

/** The manifest lists files only. An error's message is worded to follow the word "source". */
export async function readSource(source: string, exclude: string[] = [], knownHash?: string): Promise<Bundle> {
  const keyOf = (hash: string | undefined): string => JSON.stringify([portablePath(source), exclude, hash]);
  const known = readings.get(keyOf(knownHash));
  if (known) return known;
  if (statSync(source, { throwIfNoEntry: false })?.isDirectory() !== true)
    refuse(`must be a folder, and there is none at ${source}. To send one file, put it in a folder`);
  const patterns = excluding(exclude);
  // A source that was downloaded from the server contains our ledger and part files.
  const excluded = (path: string, folder: boolean): boolean =>
    path.endsWith(LEDGER) || isPart(path) || patterns(path, folder);
  const all = await readBundleWith(source, { exclude, documentRoot: "" }, { excluded, followLinks: true, fault });
  const manifest = new Map([...all.manifest].filter(([, item]) => isFile(item)));
  const bundle = { ...all, manifest, content: summarise(manifest) };
  readings.set(keyOf(bundle.content.hash), bundle);
  return bundle;
}
