// A folder on the server for one backup or restore. Only root can enter it, and it is removed for good afterwards.
import { randomBytes } from "node:crypto";
import { sizeInWords } from "../../../provider/bundle/manifest";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Waiter } from "../../../provider/declaration";
import { messageOf, refuse } from "../../../provider/errors";
import type { RemoteFiles } from "../files/remote-files";
import { diskOf } from "../server/facts";
import { script } from "../server/script";
import { type JobResult, Shell } from "../server/shell";
import { runTasks } from "../server/tasks";

/** Where the backups of one database, or of one site's shared data, are handled. */
export interface Home {
  api: BaotaClient;
  files: RemoteFiles;
  run: Waiter;
  folder: string;
}

export interface Workspace extends Home {
  /** The file that is downloaded or uploaded. */
  file: string;
  runJob(what: string, script: string): Promise<JobResult>;
}

function refuseWithoutCommands(): never {
  return refuse(
    "Backups need commands, and this panel does not run them: it refuses or drops files/ExecShell.\n" +
      "Allow that in the panel's security plug-ins.",
  );
}

export async function inWorkspace<T>(home: Home, work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const { api, files, run } = home;
  const folder = `${home.folder}/work-${randomBytes(8).toString("hex")}`;
  const outside = new Shell(api, files, run, `${home.folder}/jobs`);
  const inside = new Shell(api, files, run, folder);
  const tidy = (what: string, text: string): Promise<void> =>
    runTasks(outside, what, [{ script: text, byCalls: refuseWithoutCommands }]);
  await tidy("a folder to work in", script("backups/prepare", { HOME_FOLDER: home.folder, WORK_FOLDER: folder }));
  let jobs = 0;
  let isJobRunning = false;
  try {
    return await work({
      ...home,
      file: `${folder}/data.gz`,
      async runJob(what, text) {
        isJobRunning = true;
        const result = await inside.run({ name: `job-${jobs++}`, what, script: text });
        isJobRunning = false;
        return result ?? refuseWithoutCommands();
      },
    });
  } finally {
    // A job that we have lost sight of goes on, and needs its files.
    if (!isJobRunning) {
      await tidy("the server's copy to be removed", script("remove", { print_paths: [folder] })).catch(
        (error: unknown) => run.warn(`${folder} stays on the server for now: ${messageOf(error)}`),
      );
    }
  }
}

export async function requireRoom({ api, folder }: Pick<Home, "api" | "folder">, bytes: number): Promise<void> {
  const disk = await diskOf(api, folder);
  if (disk && disk.freeBytes < bytes) {
    refuse(
      `The restore needs about ${sizeInWords(bytes)} on the server's disk ${disk.mount}, which has ${sizeInWords(disk.freeBytes)} free.\n` +
        "Nothing was changed. Make room, and run it again.",
    );
  }
}
