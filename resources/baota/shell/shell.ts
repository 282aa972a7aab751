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
import { quote } from "./quote";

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

export interface Ending {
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

function wrapped(folder: string, script: string): string {
  return `umask 022
cd ${quote(folder)} && exec 9>lock && flock -n 9 || exit
if mkdir started; then
  echo running >state.txt
  (
${script}
  ) >output 2>&1 9>&-
  status=$?
else
  read -r status _ <state.txt
  [ "\${status:-running}" = running ] || exit
  status=lost
fi
gzip -1 <output | base64 -w 0 | split -d -a 3 -b ${PART_LENGTH} - part.
parts=(part.*)
{ echo "$status \${#parts[@]}"; cat part.000; } >state.new
mv state.new state.txt
`;
}

export class Shell {
  /** The folders of the jobs that this has run. */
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

  /** Nothing, if the panel does not allow commands. The job has then not run, and never will. */
  async run({ name, script, what, expectedMs = 100 }: Job): Promise<Ending | undefined> {
    if (withoutCommands.has(this.api) || operations.getStore()?.readOnly) return undefined;
    const folder = this.folderOf(name);
    await this.files.writeText(`${folder}/run.sh`, wrapped(folder, script));
    const ending = await this.follow(folder, what, expectedMs);
    if (ending !== "never") {
      this.used.push(folder);
      return ending;
    }
    withoutCommands.add(this.api);
    await this.files.remove(folder, "folder");
    return undefined;
  }

  private async follow(folder: string, what: string, expectedMs: number): Promise<Ending | "never"> {
    let accepted = await this.launch(folder);
    let [launches, launchedAt] = [1, time.now()];
    if (accepted) await time.sleep(expectedMs);
    return this.waiter.waitFor(what, async () => {
      const state = await this.stateOf(folder);
      if (typeof state === "object") return state;
      const hopeless = !state && (!accepted || launches >= MOST_LAUNCHES);
      if (hopeless && (await this.forestall(folder))) return "never";
      if (time.now() - launchedAt < (state ? CHECK_ALIVE_MS : RELAUNCH_MS)) return undefined;
      accepted = await this.launch(folder);
      [launches, launchedAt] = [launches + 1, time.now()];
      return undefined;
    });
  }

  /** One line that ends in `exit`: the panel rewrites its one script file while the last caller's is still read. */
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

  /** Takes the job's own mark, so that a launch which is only late finds it taken. */
  private forestall(folder: string): Promise<boolean> {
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

  private async stateOf(folder: string): Promise<Ending | "running" | undefined> {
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
