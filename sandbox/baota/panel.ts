import { setTimeout as sleep } from "node:timers/promises";
import type { World } from "../core/simulator";
import type { BaotaDialect } from "./dialect";
import { Disk } from "./disk/disk";
import { raise } from "./exception";
import { panelPort } from "./firewall/state";
import { Shell } from "./jail/shell";
import { Nginx } from "./nginx/nginx";
import type { Params } from "./params";
import type { Site, Vhost } from "./rows";
import { type BaotaState, initialState } from "./state";
import { TaskQueue } from "./task-queue";

export interface Outcome {
  status: boolean;
  msg: unknown;
}

/** Returns the value that is sent as JSON. */
export type Handler = (panel: Panel, params: Params) => unknown;

export interface Actions {
  reads?: Record<string, Handler>;
  writes?: Record<string, Handler>;
}

export const SHELL_METACHARACTERS = /[\s;&|<>()$`\\"'*?[\]{}]/;

/** The server that every action works on. */
export class Panel {
  readonly state: BaotaState;
  readonly isBt: boolean;
  readonly disk = new Disk();
  readonly shell = new Shell(this.disk);
  readonly nginx: Nginx;
  readonly tasks: TaskQueue;
  /** The one backup that all config saves share. */
  configBackup = "";
  private readonly lastIds = new Map<object, number>();

  constructor(
    readonly world: World,
    readonly dialect: BaotaDialect,
  ) {
    this.state = initialState(dialect);
    this.isBt = dialect.panel === "bt";
    this.nginx = new Nginx(this.state, this.disk, world.clock, this.isBt);
    this.tasks = new TaskQueue(this.state, world);
    this.disk.initialFiles.set("/www/server/panel/data/port.pl", `${panelPort(this.isBt)}\n`);
  }

  get version(): string {
    const { legacy, firewallApi } = this.dialect;
    if (this.isBt) return legacy || firewallApi === "none" ? "7.9.10" : "11.7.0";
    return { paged: "8.10.0", unpaged: "7.37.0", none: "6.8.37" }[firewallApi];
  }

  say(chinese: string, english: string): string {
    return this.isBt ? chinese : english;
  }

  /** aaPanel has one English message for most successes. */
  ok(chinese: string, english = "Setup successfully!"): Outcome {
    return { status: true, msg: this.say(chinese, english) };
  }

  err(chinese: string, english: string): Outcome {
    return { status: false, msg: this.say(chinese, english) };
  }

  deleted(): Outcome {
    return this.ok("删除成功", "Successfully deleted");
  }

  noSuchFile(): Outcome {
    return this.err("指定文件不存在!", "Configuration file not exist");
  }

  /** The envelope of aaPanel's `/v2` routes, which some plain routes use too. */
  v2Envelope(status: number | boolean, message: unknown): object {
    const timestamp = Math.floor(this.world.clock.now() / 1000);
    return { status, timestamp, message: typeof message === "string" ? { result: message } : message };
  }

  dateTime(): string {
    return new Date(this.world.clock.now()).toISOString().slice(0, 19).replace("T", " ");
  }

  /** Ids are never reused, and stay clear of rows that a test has added. */
  nextId(table: { id: number }[]): number {
    const id = table.reduce((highest, row) => Math.max(highest, row.id), this.lastIds.get(table) ?? 0) + 1;
    this.lastIds.set(table, id);
    return id;
  }

  findSite(id: number): Site | undefined {
    return this.state.sites.find((site) => site.id === id);
  }

  site(id: number): Site {
    return this.findSite(id) ?? raise(`no site ${id}`);
  }

  vhost(name: string): Vhost | undefined {
    return this.state.vhosts.find((vhost) => vhost.name === name);
  }

  /** Why no command or project can run, if none can. Otherwise the jail is ready. */
  async commandObstacle(): Promise<string | undefined> {
    if (!this.dialect.commands) return this.say("此面板已禁止执行命令!", "Commands are turned off on this panel!");
    const obstacle = await this.shell.obstacle();
    return obstacle && `The sandbox runs no command that it cannot confine: ${obstacle}`;
  }

  /** Handlers take no locks, and other requests run whenever one waits for a command. */
  async giveWay(): Promise<void> {
    if (this.state.shellMs > 0) await sleep(this.state.shellMs);
  }

  /** Stands where the real panel pastes a value into a root shell command. */
  passToShell(action: string, value: string, special = SHELL_METACHARACTERS): void {
    if (special.test(value)) this.state.shellHazards.push({ action, value });
  }
}
