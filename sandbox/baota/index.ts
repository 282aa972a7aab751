import { Endpoint } from "../core/endpoint";
import type { World } from "../core/simulator";
import { chooseDialect, type VendorSandbox } from "../core/vendor";
import { PanelApi } from "./api";
import { type BaotaDialect, baotaDialects } from "./dialect";
import { restore, type Snapshot, snapshot } from "./disk/snapshot";
import { installNginx, NGINX_PORTS } from "./nginx/in-jail";
import { WebServer } from "./nginx/web-server";
import { Panel } from "./panel";
import { type Boot, reboot, runCron, runWatcher } from "./projects/runner";
import type { BaotaState } from "./state";

export { type BaotaDialect, baotaDialects, type BaotaState, type Snapshot };

type KeyPair = { key: string; cert: string };

/** PEM keys and certificates that turn a port into HTTPS. */
export interface BaotaTls {
  panel?: KeyPair;
  web?: KeyPair;
}

export interface BaotaSandbox extends VendorSandbox {
  state: BaotaState;
  dialect: BaotaDialect;
  /** nginx, serving each site by `Host`. */
  web: Endpoint;
  /** Where a path of the panel lies on this machine, with its links resolved. */
  realPath(path: string): string;
  /** Everything under a folder of the panel, by relative path. Links are not followed. */
  snapshot(folder: string): Promise<Snapshot>;
  /** Puts a snapshot back, with its owners, modes and links. `contentOf` gives each file's content. */
  restore(folder: string, entries: Snapshot, contentOf: (relative: string) => string | Buffer): void;
  /** Writes a file behind the panel's back, making its folders. Without `access` it keeps its owner and mode; a new one is root's. */
  writeFile(path: string, content: string | Buffer, access?: { mode?: number; owner?: string }): void;
  /** Makes nginx serve what a test has changed in `state`. False if the config is broken. */
  reloadNginx(): boolean;
  /** Whether `ExecShell` runs commands: the dialect allows them, and this machine can confine them. */
  canRunCommands(): Promise<boolean>;
  /** Waits until every process that a command started has ended, detached ones too, or for this much real time. Projects do not count, nor does what only `www` still runs. */
  commandsEnded(withinMs: number): Promise<void>;
  /** Kills every process, runs cron's `@reboot` lines, and starts the projects that the panel would. The files stay. */
  reboot(boot?: Boot): Promise<void>;
  /** Starts the lines of `/etc/cron.d` that are due at this time, in UTC. Once a command has run, this also happens each real minute. */
  runCron(at?: Date): Promise<void>;
  /** One round of the panel's crash watcher: starts the projects with `is_power_on` that ended by themselves. */
  runWatcher(): Promise<void>;
  /** The command lines of all that commands and projects have running. */
  processes(): Promise<string[]>;
  /** The TCP ports on which they listen, in order. */
  listeningPorts(): Promise<number[]>;
}

export async function startBaota(
  world: World,
  chosen?: Partial<BaotaDialect>,
  tls: BaotaTls = {},
): Promise<BaotaSandbox> {
  const dialect = chooseDialect(baotaDialects, chosen);
  const panel = new Panel(world, dialect);
  const { state, disk, shell } = panel;
  const api = new PanelApi(panel);
  const nginx = new WebServer(panel);
  const [endpoint, web, secureWeb] = await Promise.all([
    Endpoint.start(api, world.clock, tls.panel),
    Endpoint.start(nginx, world.clock, tls.web),
    Endpoint.start(nginx, world.clock, { SNICallback: nginx.pickCertificate }),
  ]);
  nginx.httpsPort = new URL(secureWeb.url).port;
  panel.tasks.onCrash = (error) => endpoint.crashes.push(error);
  let cron: NodeJS.Timeout | undefined;
  shell.furnish = (jail) => {
    cron ??= setInterval(() => runCron(panel, new Date()).catch(panel.tasks.onCrash), 60_000).unref();
    return installNginx(panel, jail, (error) => web.crashes.push(error));
  };
  return {
    env: { BAOTA_BASE_URL: endpoint.url, BAOTA_API_KEY: state.apiKey, BAOTA_WEB_URL: web.url },
    endpoint,
    web,
    state,
    dialect,
    realPath: (path) => disk.at(path).realPath,
    snapshot: (folder) => snapshot(disk.at(folder)),
    restore: (folder, entries, contentOf) => restore(disk.at(folder), entries, contentOf),
    writeFile(path, content, access = {}) {
      const file = disk.at(path);
      file.writeWithParents(content);
      file.setAccess(access);
    },
    reloadNginx: () => panel.nginx.reload(),
    canRunCommands: async () => !(await panel.commandObstacle()),
    commandsEnded: (withinMs) => shell.commandsEnded(withinMs),
    reboot: (boot) => reboot(panel, boot),
    runCron: (at = new Date(world.clock.now())) => runCron(panel, at),
    runWatcher: () => runWatcher(panel),
    processes: async () => (await shell.survey()).processes.map(({ args }) => args.join(" ")),
    listeningPorts: async () =>
      (await shell.survey()).ports.filter((port) => !NGINX_PORTS.includes(port)).sort((a, b) => a - b),
    async close() {
      clearInterval(cron);
      disk.stopWork();
      await Promise.all([
        endpoint.close(),
        web.close(),
        secureWeb.close(),
        panel.tasks.close(),
        shell.close(),
        api.writesEnded(),
      ]);
      await disk.destroy();
    },
  };
}
