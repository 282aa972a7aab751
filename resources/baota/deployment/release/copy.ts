// Copies made on the server, checked afterwards because the panel skips files without a word.
import { ancestorsOf, parentOf } from "../../../../provider/bundle/manifest";
import { isKind } from "../../../../provider/errors";
import type { Listing } from "../../files/listing";
import { IncompleteFilesError } from "../errors";
import type { Target } from "../target";

function sizeOf(tree: Listing): { bytes: number; files: number } {
  return {
    bytes: [...tree.values()].reduce((sum, { size, folder }) => sum + (folder ? 0 : size), 0),
    files: tree.size,
  };
}

/** A live site goes on writing, so a file that changed or went during the copy is not a fault. */
async function requireCopied({ files }: Target, from: string, to: string, source: Listing): Promise<void> {
  const copy = await files.walk(to, (path) => source.has(path));
  const faults: string[] = [];
  for (const [path, { folder, link, size, modified }] of source) {
    if (link || (copy.has(path) && (folder || copy.get(path)?.size === size))) continue;
    if (parentOf(path) !== "" && !copy.has(parentOf(path))) continue;
    const now = await files.stat(`${from}/${path}`);
    if (now && (folder || (now.size === size && now.modified === modified))) faults.push(`${path} was not copied`);
  }
  if (faults.length > 0) throw new IncompleteFilesError(`the copy of ${from}`, faults);
}

/** Copies what is in one folder into another, but for the paths that `skip` names. Links become copies. */
export async function copyInto(
  target: Target,
  from: string,
  to: string,
  skip: (path: string) => boolean = () => false,
  walked?: Listing,
): Promise<void> {
  const { files } = target;
  const tree = walked ?? (await files.walk(from, (path) => !skip(path)));
  const source: Listing = new Map([...tree].filter(([path]) => !skip(path)));
  const skipped = [...tree.keys()].filter(skip);
  if (skipped.length === 0) await files.copy(from, to, sizeOf(source));
  else {
    // A folder that holds something skipped is copied a child at a time.
    const split = new Set(["", ...skipped.flatMap(ancestorsOf)]);
    for (const folder of [...split].sort()) await files.makeFolder(folder ? `${to}/${folder}` : to);
    const size = sizeOf(source);
    for (const [path, { link }] of source) {
      if (split.has(path) || !split.has(parentOf(path))) continue;
      await files.copy(`${from}/${path}`, `${to}/${path}`, size).catch((error: unknown) => {
        // A link to nothing cannot be copied, and served nothing.
        if (!link || !isKind(error, "refused")) throw error;
      });
    }
  }
  await requireCopied(target, from, to, source);
}
