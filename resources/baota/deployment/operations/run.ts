// A one-off command is a job, so it runs at most once. Its output goes to two files, which are read as they grow.
import { isUtf8 } from "node:buffer";
import { randomBytes } from "node:crypto";
import type { Terminal } from "../../../../provider/declaration";
import { messageOf, refuse } from "../../../../provider/errors";
import { time } from "../../../../provider/http/time";
import { masked } from "../../server/output";
import { quote, script } from "../../server/script";
import { runTasks } from "../../server/tasks";
import { removing } from "../../server/file-tasks";
import { phpBinOf, runJob } from "../jobs";
import { environmentFileOf, inPlaceRoot, releasePath } from "../layout";
import { readRunPath } from "../../sites/sites";
import type { Target } from "../target";
import { type DeploymentSubject, requireLive, targetFor } from "./subject";

const LOOK_MS = 300;
const STEP_BYTES = 4 * 1024 * 1024;
const INTERRUPTED = 130;

/** Passes on what a file has gained. The start of a line waits for one more look, so that a secret is masked whole. */
function follower(
  { api, files }: Target,
  file: string,
  write: (bytes: Buffer) => Promise<void>,
): (isLast: boolean) => Promise<void> {
  let [offset, waiting] = [0, Buffer.alloc(0)];
  async function pass(length: number): Promise<void> {
    const bytes = waiting.subarray(0, length);
    waiting = waiting.subarray(length);
    const encoding = isUtf8(bytes) ? "utf8" : "latin1";
    if (length > 0) await write(Buffer.from(masked(bytes.toString(encoding)), encoding));
  }
  return async (isLast) => {
    const size = (await files.sizeOf(file)) ?? 0;
    const isQuiet = size <= offset;
    while (offset < size) {
      const bytes = await api.download(file, offset, Math.min(size, offset + STEP_BYTES));
      if (bytes.length === 0) break;
      [offset, waiting] = [offset + bytes.length, Buffer.concat([waiting, bytes])];
      const lineEnd = Math.max(waiting.lastIndexOf("\n"), waiting.lastIndexOf("\r")) + 1;
      await pass(waiting.length - lineEnd > STEP_BYTES ? waiting.length : lineEnd);
    }
    if (isQuiet || isLast) await pass(waiting.length);
  };
}

export async function run(subject: DeploymentSubject, command: string[], terminal: Terminal): Promise<number> {
  const target = targetFor(subject);
  const { api, site, shell, files } = target;
  const { live } = await requireLive(target);
  const line = command.map(quote).join(" ");
  await terminal.confirm(
    `run ${command.map((word) => (/^[\w./:=@-]+$/.test(word) ? masked(word) : quote(masked(word)))).join(" ")} in the release ${live.id} of ${site.name}.`,
  );

  const inPlace = live.strategy === "inPlace" && inPlaceRoot(site, await readRunPath(api, site.id), live.documentRoot);
  const name = `run-${randomBytes(8).toString("hex")}`;
  const folder = shell.folderOf(name);
  const text = script("run-once", {
    RELEASE_FOLDER: inPlace || releasePath(site, live.folder),
    ENVIRONMENT_FILE: environmentFileOf(site, live),
    PHP_BIN: await phpBinOf(target),
    COMMAND_LINE: line,
  });
  let isInterrupted = false;
  terminal.onInterrupt(() => {
    isInterrupted = true;
    target.run.warn("stopping the command on the server");
    files.writeText(`${folder}/stop`, "").catch((error: unknown) => target.run.warn(messageOf(error)));
  });

  let hasEnded = false;
  const job = runJob(target, "run", { name, script: text, what: "the command" }).finally(() => (hasEnded = true));
  const settled = job.catch(() => undefined);
  const followers = (["stdout", "stderr"] as const).map((stream) =>
    follower(target, `${folder}/${stream}`, (bytes) => terminal.write(stream, bytes)),
  );
  for (let isLast = false; !isLast;) {
    await Promise.race([settled, time.sleep(LOOK_MS)]);
    isLast = hasEnded;
    for (const follow of followers) await follow(isLast);
  }
  const { status } = await job;
  await runTasks(shell, "its output to be removed", [removing([folder], (path) => files.remove(path, "folder"))]).catch(
    () => undefined,
  );
  if (status === "lost")
    refuse("The command was killed, as by a reboot, so it may have done all, part or none of its work.");
  return isInterrupted ? INTERRUPTED : status;
}
