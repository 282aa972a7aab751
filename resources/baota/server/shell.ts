// Runs scripts on the server as root. The panel gives no exit code and loses calls that come at once, so a job has a
// folder of its own, in which it notes that it has started and how it ended. Launching it again is then harmless.
import { gunzipSync } from "node:zlib";
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Waiter } from "../../../provider/declaration";
import { isKind, outcomeUnknown } from "../../../provider/errors";
import { operations } from "../../../provider/http/operation";
import { time } from "../../../provider/http/time";
import type { RemoteFiles } from "../files/remote-files";
import { quote, script } from "./script";

export interface Job {
  /** A job runs at most once under each name. */
  name: string;
  /** Bash. It starts in the job's folder. */
  script: string;
  /** What a progress line says that we wait for. */
  what: string;
  /** When to look first. Each look is a call. */
  expectedMs?: number;
}

export interface JobResult {
  /** `lost` if it started and was killed before it could tell. */
  status: number | "lost";
  output: string;
}

/** The panel reads only the end of a text file of over 3 MiB. */
const PART_LENGTH = 2_000_000;
const MOST_LAUNCHES = 6;
const RELAUNCH_MS = 1000;
/** Launching a job that has started is how we learn that it has died. */
const CHECK_ALIVE_MS = 20_000;

const withoutCommands = new WeakSet<BaotaClient>();

export class Shell {
  /** The folders of the jobs that have run through this shell. */
  readonly used: string[] = [];

  constructor(
    private readonly api: BaotaClient,
    readonly files: RemoteFiles,
    private readonly waiter: Waiter,
    /** Where jobs have their folders. */
    readonly home: string,
  ) {}

  folderOf(name: string): string {
    return `${this.home}/${name}`;
  }

  async hasStarted(name: string): Promise<boolean> {
    return (await this.stateOf(this.folderOf(name))) !== undefined;
  }

  /** Returns nothing if the panel does not allow commands. The job has then not run, and never will. */
  async run(job: Job): Promise<JobResult | undefined> {
    if (withoutCommands.has(this.api) || operations.getStore()?.readOnly) return undefined;
    const folder = this.folderOf(job.name);
    const wrapped = script("job", { JOB_FOLDER: folder, JOB_SCRIPT: job.script, PART_LENGTH });
    await this.files.writeText(`${folder}/run.sh`, wrapped);
    const result = await this.follow(folder, job.what, job.expectedMs ?? 100);
    if (result !== "never") {
      this.used.push(folder);
      return result;
    }
    withoutCommands.add(this.api);
    await this.files.remove(folder, "folder");
    return undefined;
  }

  private async follow(folder: string, what: string, expectedMs: number): Promise<JobResult | "never"> {
    let accepted = await this.launch(folder);
    let [launches, launchedAt] = [1, time.now()];
    if (accepted) await time.sleep(expectedMs);
    return this.waiter.waitFor(
      what,
      async () => {
        const state = await this.stateOf(folder);
        if (typeof state === "object") return state;
        const willNotStart = !state && (!accepted || launches >= MOST_LAUNCHES);
        if (willNotStart && (await this.cancelUnstarted(folder))) return "never";
        if (time.now() - launchedAt < (state ? CHECK_ALIVE_MS : RELAUNCH_MS)) return undefined;
        accepted = await this.launch(folder);
        [launches, launchedAt] = [launches + 1, time.now()];
        return undefined;
      },
      { expectedMs },
    );
  }

  /** The panel rewrites its one script file while bash may still be reading it, so this is one line that ends in `exit`. */
  private async launch(folder: string): Promise<boolean> {
    const shell = `setsid bash ${quote(`${folder}/run.sh`)} </dev/null >/dev/null 2>&1 & exit`;
    try {
      await this.api.send("files/ExecShell", { path: folder, shell });
      return true;
    } catch (error) {
      if (!isKind(error, "refused") && !outcomeUnknown(error)) throw error;
      return outcomeUnknown(error);
    }
  }

  /** Makes the job's `started` folder ourselves, so that a launch which arrives late does not run the job. */
  private cancelUnstarted(folder: string): Promise<boolean> {
    return this.api.send("files/CreateDir", { path: `${folder}/started` }).then(
      () => true,
      async (error: unknown) => {
        if (!isKind(error, "refused") && !outcomeUnknown(error)) throw error;
        // Only a job that was launched has made its lock.
        const present = await this.files.list(folder);
        return present !== undefined && present.has("started") && !present.has("lock");
      },
    );
  }

  private async stateOf(folder: string): Promise<JobResult | "running" | undefined> {
    const text = (await this.read(`${folder}/state.txt`)) ?? "";
    const [, status, parts, first = ""] = /^(\d+|lost) (\d+)\n(.*)$/s.exec(text) ?? [];
    if (!status) return text ? "running" : undefined;
    const names = Array.from({ length: Number(parts) - 1 }, (_, at) => `part.${String(at + 1).padStart(3, "0")}`);
    const rest = await Promise.all(names.map((name) => this.read(`${folder}/${name}`)));
    const packed = Buffer.from(first + rest.join(""), "base64");
    return {
      status: status === "lost" ? status : Number(status),
      output: packed.length > 0 ? String(gunzipSync(packed)) : "",
    };
  }

  private async read(path: string): Promise<string | undefined> {
    await this.files.beforeCall?.();
    try {
      return (await this.api.send("files/GetFileBody", { path }, z.object({ data: z.string() }))).data;
    } catch (error) {
      if (isKind(error, "refused")) return undefined;
      throw error;
    }
  }
}
