import type { Socket } from "node:net";
import type { Disk } from "../disk/disk";
import { CRON_FOLDER, PANEL_FOLDER } from "../disk/layout";
import { Jail } from "./jail";
import type { Survey } from "./orders";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Where the server's commands run: one jail, started at the first command and again after it has ended. */
export class Shell {
  /** Sets up each new jail before its first command. */
  furnish?: (jail: Jail) => Promise<unknown>;
  private jail?: Jail;
  private starting?: Promise<string | undefined>;
  private busy?: Promise<unknown>;
  private stopping?: Promise<void>;
  private isClosed = false;

  constructor(private readonly disk: Disk) {}

  /** Starts the jail. If commands cannot be confined here, gives the reason. */
  async obstacle(): Promise<string | undefined> {
    if (process.platform !== "linux") return "namespaces need Linux";
    await this.stopping;
    if (this.isClosed) return "the server is shutting down";
    if (this.jail?.endedBecause) this.jail = this.starting = undefined;
    return (this.starting ??= this.startJail());
  }

  /** Starts a bash script in the background, in the jail that `obstacle` has started. */
  async start(script: string, output: string): Promise<void> {
    const { jail } = this;
    if (!jail) return;
    const started = jail.ask({ kind: "start", script, output, cwd: PANEL_FOLDER });
    const busy = started.then(() => jail.ask({ kind: "awaitIdle" }));
    this.busy = busy;
    void busy.then(() => this.busy === busy && (this.busy = undefined));
    await started;
  }

  /** Runs a project's start script to its end. What it leaves running does not count as a command. */
  async launch(script: string, user: string): Promise<void> {
    await this.jail?.ask({ kind: "launch", script, user });
  }

  async terminate(pids: number[]): Promise<void> {
    await this.jail?.ask({ kind: "terminate", pids });
  }

  async survey(): Promise<Survey> {
    return (await this.jail?.survey()) ?? { processes: [], ports: [] };
  }

  /** Without a jail nothing listens, except for nginx itself. */
  async connect(port: number): Promise<Socket | undefined> {
    if (port === 80) await this.obstacle();
    return this.jail?.connect(port);
  }

  async isRunning(script: string): Promise<boolean> {
    return (await this.jail?.ask({ kind: "isRunning", script })) ?? false;
  }

  async commandsEnded(withinMs: number): Promise<void> {
    if (!this.busy) return;
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise(
      (resolve) => (timer = setTimeout(resolve, Math.min(withinMs, LONGEST_TIMER_MS), "late")),
    );
    while (this.busy && (await Promise.race([timeUp, this.busy])) !== "late");
    clearTimeout(timer);
  }

  async reboot(): Promise<void> {
    await (this.stopping = this.jail?.stop());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.reboot();
  }

  private async startJail(): Promise<string | undefined> {
    for (const folder of [PANEL_FOLDER, CRON_FOLDER, "/root"]) this.disk.at(folder).makeDirectories();
    const jail = (this.jail = new Jail(this.disk));
    if (await jail.ask({ kind: "awaitIdle" })) await this.furnish?.(jail);
    return jail.endedBecause;
  }
}
