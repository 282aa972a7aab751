// Copies what an in-place release will overwrite, and notes in the ledger how to put it back.
import { isWithin, topmost } from "../../../../provider/bundle/manifest";
import { joinPath } from "../../files/paths";
import { addedListOf, backupOf, type Overwrite } from "../activation/in-place";
import type { Attempt } from "../attempt";
import { MARKER } from "../layout";
import { copyInto } from "../release/copy";
import { saveList } from "../release/lists";

export async function backUpSite({ target, log, runPath }: Attempt, overwrite: Overwrite): Promise<void> {
  const { release, root, wanted, before, present, outgoing } = overwrite;
  const marker = joinPath(release.documentRoot, MARKER).slice(1);
  const touched = (path: string): boolean =>
    !present.get(path)?.link &&
    (wanted.has(path) || before.has(path) || path === marker || (path.includes("/") && !release.shared.includes(path)));
  await target.files.remove(backupOf(target), "folder");
  await copyInto(target, root, backupOf(target), (path) => !touched(path));
  const added = [...wanted.keys(), marker].filter((path) => !present.has(path) || outgoing.includes(path));
  const links = [...present].flatMap(([path, { link }]): [string, string][] =>
    link && outgoing.some((gone) => isWithin(path, gone)) ? [[path, link]] : [],
  );
  const addedParts = await saveList(target, addedListOf(target), topmost(added));
  await log.beginOverwrite({ root, runPath, links, addedParts });
}
