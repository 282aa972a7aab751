// Moves a workspace's file to and from this machine, a part at a time, and proves by its hash that it is whole.
import { createHash, randomBytes } from "node:crypto";
import { readSync } from "node:fs";
import { type FileHandle, open, rename, rm } from "node:fs/promises";
import type { Terminal } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { script } from "../server/script";
import type { Workspace } from "./workspace";

const PART_BYTES = 2 * 1024 * 1024;

/** A job has no time limit, which the panel's own call for a hash has. */
async function measure({ runJob, file }: Workspace): Promise<{ size: number; sha256: string }> {
  const { output } = await runJob("the file's hash", script("backups/measure", { FILE: file }));
  const [, size, sha256 = ""] = /^(\d+)\n(\w{64})/.exec(output) ?? [];
  return { size: Number(size), sha256 };
}

export async function download(workspace: Workspace, out: string, terminal: Terminal): Promise<void> {
  const { size, sha256 } = await measure(workspace);
  const partial = `${out}.${randomBytes(4).toString("hex")}.part`;
  const [hash, show] = [createHash("sha256"), terminal.progressBar(`downloading ${out}`, size)];
  let isStopped = false;
  terminal.onInterrupt(() => (isStopped = true));
  const handle = await open(partial, "wx", 0o600);
  try {
    for (let done = 0; done < size; done += PART_BYTES) {
      if (isStopped) refuse(`Stopped. ${out} was not written.`);
      const part = await workspace.api.download(workspace.file, done, Math.min(size, done + PART_BYTES));
      hash.update(part);
      await handle.appendFile(part);
      show(done + part.length);
    }
    if (hash.digest("hex") !== sha256) refuse(`The download is damaged, so ${out} was not written.\nRun it again.`);
    await handle.sync();
    await handle.close();
    await rename(partial, out);
  } finally {
    await handle.close();
    await rm(partial, { force: true });
  }
}

export async function upload(workspace: Workspace, handle: FileHandle, terminal: Terminal): Promise<void> {
  const { files, file } = workspace;
  const { size } = await handle.stat();
  let buffer = Buffer.alloc(0);
  const slice = (start: number, length: number): Buffer => {
    if (buffer.length < length) buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(handle.fd, buffer, 0, length, start));
  };
  const hash = createHash("sha256");
  for (let done = 0; done < size; done += PART_BYTES) hash.update(slice(done, PART_BYTES));
  const report = terminal.progressBar("uploading", size);
  await files.upload(file, { size, slice, report, arrived: async () => (await files.sizeOf(file)) === size });
  report(size);
  if ((await measure(workspace)).sha256 !== hash.digest("hex"))
    refuse("The upload is damaged, so nothing was changed.\nCheck that the server's disk has room, and run it again.");
}
