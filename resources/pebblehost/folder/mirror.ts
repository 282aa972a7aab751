// Carries out a plan: records it in the ledger, uploads each file under a temporary name, then renames them all.
import { createHash } from "node:crypto";
import { sizeInWords } from "../../../provider/bundle/manifest";
import type { Chunks } from "../../../provider/bundle/source";
import { HostkitError, isKind, refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { time } from "../../../provider/http/time";
import { digest } from "../../../provider/text/digest";
import { firstFew } from "../../../provider/text/lists";
import { isPart, type Ledger, ledgerText, type Version } from "./ledger";
import { type MirrorSpec, type MirrorPlan, planMirror } from "./plan";
import type { RemoteFolder } from "./remote-folder";
import { wasInterrupted } from "./survey";

const REPORT_EVERY_MS = 5000;

export interface Mirroring extends MirrorSpec {
  read(path: string): Chunks;
  progress(message: string): void;
  warn(message: string): void;
}

type PartFile = Version & { path: string; part: string };

async function* checked(chunks: Chunks, { path, sha1 }: PartFile): AsyncGenerator<Buffer> {
  const hash = createHash("sha1");
  // The last chunk is held back until the hash is checked, so that a part of the right size has the right content.
  let last: Buffer | undefined;
  for await (const chunk of chunks) {
    if (last) yield last;
    hash.update((last = chunk));
  }
  if (hash.digest("hex") !== sha1)
    refuse(`${path} changed after it was previewed.\nLet the build finish, and run again.`);
  if (last) yield last;
}

const partsOn = async (remote: RemoteFolder): Promise<string[]> => [...(await remote.list("")).keys()].filter(isPart);

async function sendParts(
  remote: RemoteFolder,
  uploads: PartFile[],
  resuming: boolean,
  { read, progress }: Mirroring,
): Promise<void> {
  const arrived = async ({ part, size }: PartFile): Promise<boolean> => (await remote.entry(part))?.size === size;
  const outstanding: PartFile[] = [];
  for (const upload of uploads) if (!resuming || !(await arrived(upload))) outstanding.push(upload);
  const total = sizeInWords(outstanding.reduce((sum, { size }) => sum + size, 0));
  let [files, bytes, reportAt] = [0, 0, time.now() + REPORT_EVERY_MS];
  if (outstanding.length > 0) progress(`sending ${outstanding.length} file(s), ${total}`);
  await mapLimited(outstanding, 3, async (upload) => {
    await remote.write(upload.part, { size: upload.size, chunks: () => checked(read(upload.path), upload) });
    [files, bytes] = [files + 1, bytes + upload.size];
    if (time.now() < reportAt) return;
    reportAt = time.now() + REPORT_EVERY_MS;
    progress(`sent ${files} of ${outstanding.length} files, ${sizeInWords(bytes)} of ${total}`);
  });
  for (const upload of uploads) {
    if (await arrived(upload)) continue;
    throw new HostkitError(
      "refused",
      `${upload.path} did not arrive whole, so no file was swapped in.\nCheck that the server's disk has room.`,
    );
  }
}

async function swapIn(
  remote: RemoteFolder,
  plan: MirrorPlan,
  uploads: PartFile[],
  strayParts: string[],
): Promise<void> {
  const { ledger } = plan;
  const inTheWay = (folder: string): boolean => plan.send.some((path) => `${folder}/`.startsWith(`${path}/`));
  const prune = async (folders: string[]): Promise<void> => {
    for (const folder of folders) {
      // Deleting a folder deletes its contents, so a fresh listing must show that it is empty.
      if ((await remote.list(folder)).size === 0 && (await remote.entry(folder))?.isFolder)
        await remote.delete([folder]);
      ledger.folders.delete(folder);
    }
  };
  const late = plan.make.filter((folder) => plan.remove.some((path) => `${folder}/`.startsWith(`${path}/`)));
  for (const folder of plan.make) if (!late.includes(folder)) await remote.makeFolder(folder);
  // Old files are missing from this delete until the rename below, so do as little as possible in between.
  await remote.delete([...plan.remove, ...plan.overwrite, ...strayParts]);
  await prune(plan.prune.filter(inTheWay));
  for (const folder of late) await remote.makeFolder(folder);
  await remote.rename(uploads.map(({ part, path }) => ({ from: part, to: path })));
  await prune(plan.prune.filter((folder) => !inTheWay(folder)));

  for (const { path, size, sha1 } of uploads) {
    const entry = await remote.entry(path);
    if (entry?.size !== size || entry.isFolder)
      throw new HostkitError(
        "garbled",
        `${remote.describe(path)} is not in place after its rename.\nRun \`pulumi up\` again.`,
        { outcomeUnknown: true },
      );
    ledger.files.set(path, { path, held: { size, sha1, modified: entry.modified } });
  }
}

/** Makes the folder hold the wanted files, and returns the new ledger. It is safe to repeat after a failure. */
export async function mirror(remote: RemoteFolder, present: Ledger, spec: Mirroring): Promise<Ledger> {
  const plan = await planMirror(remote, present, spec);
  const { ledger } = plan;
  const resuming = wasInterrupted(present);
  const uploads = [...spec.files]
    .filter(([path]) => plan.send.includes(path))
    .map(([path, { size, sha1 }]) => ({ path, size, sha1, part: `.pulumi-hostkit-${digest([path, sha1], 20)}.part` }));

  if (uploads.length > 0) {
    for (const { path, size, sha1 } of uploads)
      ledger.files.set(path, { ...ledger.files.get(path), path, coming: { size, sha1 } });
    for (const folder of plan.make) ledger.folders.add(folder);
    await remote.writeLedger(ledger);
    await sendParts(remote, uploads, resuming, spec).catch(async (error: unknown) => {
      // Remove the uploaded parts, in case they have filled the disk.
      if (isKind(error, "refused", "input"))
        await partsOn(remote)
          .then((parts) => remote.delete(parts))
          .catch(() => undefined);
      throw error;
    });
  }
  const parts = resuming || uploads.length > 0 ? await partsOn(remote) : [];
  const strayParts = parts.filter((name) => !uploads.some(({ part }) => part === name));
  await swapIn(remote, plan, uploads, strayParts);

  for (const path of ledger.files.keys()) if (!spec.files.has(path)) ledger.files.delete(path);
  if (plan.leave.length > 0) {
    const named = firstFew(plan.leave.sort().map((path) => remote.describe(path)));
    spec.warn(`these stay, because they were there before or have been changed on the server: ${named}`);
  }
  if (uploads.length > 0 || ledgerText(ledger) !== ledgerText(present)) await remote.writeLedger(ledger);
  return ledger;
}
