// Decides what to send and what to remove. It only reads.
import { ancestorsOf } from "../../../provider/bundle/manifest";
import { refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { firstFew } from "../../../provider/text/lists";
import type { FilePassing, Offer } from "../files/passing";
import type { Entry } from "../files/reading";
import type { FileRecord, Ledger, Version } from "./ledger";
import type { RemoteFolder } from "./remote-folder";
import { holds, isOurs } from "./survey";

export interface MirrorSpec {
  files: Map<string, Version>;
  /** Look at every file, and not only at those that the source has changed. */
  thorough: boolean;
  overwritesOthers: boolean;
  passing: Pick<FilePassing, "isWanted" | "offerOf">;
}

export interface MirrorPlan {
  /** The ledger, updated with what planning found on the server. */
  ledger: Ledger;
  send: string[];
  /** The files in `send` that replace an existing file. */
  overwrite: string[];
  remove: string[];
  /** Files that leave the ledger but stay on the server, because we did not put them there or they have changed. */
  leave: string[];
  /** Missing folders, each after its parent. */
  make: string[];
  /** Our folders that the source no longer has, the deepest first. */
  prune: string[];
}

/** After a revert, a file that this resource passed on comes back to it, even if the new owner has changed the file. */
async function offerOf(
  remote: RemoteFolder,
  { passing }: MirrorSpec,
  path: string,
  entry: Entry,
  passed: FileRecord | undefined,
): Promise<Offer | undefined> {
  const offer = await passing.offerOf(remote.describe(path));
  return passed && !passed.found && (offer ?? (await isOurs(remote, passed, entry))) ? { givenUp: true } : offer;
}

async function planFile(
  remote: RemoteFolder,
  plan: MirrorPlan,
  spec: MirrorSpec,
  path: string,
  passed: FileRecord | undefined,
  obstacles: string[],
): Promise<void> {
  const [wanted, record] = [spec.files.get(path), plan.ledger.files.get(path)];
  const entry = await remote.entry(path);
  if (!wanted) {
    if (!entry || !record) return;
    if (await spec.passing.isWanted(remote.describe(path))) plan.ledger.passed.set(path, record);
    else plan[(await isOurs(remote, record, entry)) ? "remove" : "leave"].push(path);
    return;
  }
  // An unchanged time means that the file still has the recorded content, so no download is needed.
  const knownToDiffer = record?.held && entry?.modified === record.held.modified && !record.coming;
  const upToDate =
    record?.held?.sha1 === wanted.sha1
      ? await holds(remote, path, entry, record.held)
      : !knownToDiffer && (await holds(remote, path, entry, wanted));
  const offer = entry && !entry.isFolder && !record ? await offerOf(remote, spec, path, entry, passed) : undefined;
  if (entry && upToDate) {
    const found = record ? record.found && record.coming?.sha1 !== wanted.sha1 : offer === undefined;
    plan.ledger.files.set(path, { path, held: { ...wanted, modified: entry.modified }, ...(found && { found }) });
    return;
  }
  plan.send.push(path);
  if (!entry || entry.isFolder) return;
  plan.overwrite.push(path);
  if (!record && !offer?.givenUp && !spec.overwritesOthers) obstacles.push(path);
}

/** Whether nothing stays in a folder of ours once the plan's files and folders have gone. */
async function willGo(remote: RemoteFolder, plan: MirrorPlan, folder: string): Promise<boolean> {
  if (!plan.prune.includes(folder)) return false;
  for (const { name, isFolder } of (await remote.list(folder)).values()) {
    const path = `${folder}/${name}`;
    if (!(isFolder ? await willGo(remote, plan, path) : plan.remove.includes(path))) return false;
  }
  return true;
}

async function planFolders(remote: RemoteFolder, plan: MirrorPlan): Promise<void> {
  const clash = (path: string, has: string, wants: string): never =>
    refuse(
      `${remote.describe(path)} is a ${has} on the server, and a ${wants} in the source. Nothing was changed.\nMove it away in the panel, or exclude it.`,
    );
  const needed = new Set<string>();
  for (const path of plan.send) {
    if ((await remote.entry(path))?.isFolder && !(await willGo(remote, plan, path))) clash(path, "folder", "file");
    // A folder that lists something exists, and so do those above it.
    for (const folder of ancestorsOf(path)) {
      if ((await remote.list(folder)).size > 0) break;
      needed.add(folder);
    }
  }
  for (const folder of [...needed].sort()) {
    const entry = await remote.entry(folder);
    if (entry && !entry.isFolder && !plan.remove.includes(folder)) clash(folder, "file", "folder");
    if (!entry?.isFolder) plan.make.push(folder);
  }
}

export async function planMirror(remote: RemoteFolder, present: Ledger, spec: MirrorSpec): Promise<MirrorPlan> {
  const ledger = { files: new Map(present.files), folders: new Set(present.folders), passed: new Map() };
  const wantedFolders = new Set([...spec.files.keys()].flatMap(ancestorsOf));
  const prune = [...ledger.folders]
    .filter((folder) => !wantedFolders.has(folder))
    .sort()
    .reverse();
  const plan: MirrorPlan = { ledger, send: [], overwrite: [], remove: [], leave: [], make: [], prune };
  const paths = [...new Set([...spec.files.keys(), ...ledger.files.keys()])].sort().filter((path) => {
    const record = ledger.files.get(path);
    return spec.thorough || record?.coming || record?.held?.sha1 !== spec.files.get(path)?.sha1;
  });
  // Listing from the top down spares a failing call for each folder that is yet to be made.
  for (const folder of [...new Set(paths.filter((path) => !ledger.files.has(path)).flatMap(ancestorsOf))].sort())
    if (!ledger.folders.has(folder)) await remote.entry(folder);

  const obstacles: string[] = [];
  await mapLimited(paths, 3, (path) => planFile(remote, plan, spec, path, present.passed.get(path), obstacles));
  if (obstacles.length > 0) {
    refuse(
      `The server has other files under these names, which this resource did not put there: ${firstFew(obstacles.sort().map((path) => remote.describe(path)))}. Nothing was changed.\n` +
        "Exclude them, or set allowDataLoss: true to overwrite them. One that is moving here from another resource passes if its content stays the same.",
    );
  }
  await planFolders(remote, plan);
  return plan;
}
