import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Sandbox } from "../../sandbox";
import { Disk } from "../../sandbox/baota/disk/disk";
import { confined } from "../../sandbox/baota/jail/confinement";
import { stepsOf } from "./steps";

export const DOMAIN = "shop.example.com";
export const SITE_PATH = `/www/wwwroot/${DOMAIN}`;
export const site = stepsOf("baota:Site", { domain: DOMAIN });
export const hostSite = (name: string) => site(name, { domain: `${name}.example.com` });
export const deployment = stepsOf("baota:Deployment", { site: DOMAIN });

/** A page as a visitor gets it. */
export function visit({ baota }: Sandbox, path = "/", host = DOMAIN) {
  return new Promise<{ status: number; text: string }>((resolve, reject) => {
    get(baota.web.url + encodeURI(path), { headers: { host }, agent: false }, async (reply) => {
      resolve({ status: reply.statusCode, text: Buffer.concat(await reply.toArray()).toString() });
    }).on("error", reject);
  });
}

export const rootOf = ({ baota }: Sandbox, name = DOMAIN) =>
  baota.state.vhosts.find((vhost) => vhost.name === name).root.replace(/\/$/, "");

/** Links are passed over: their targets are paths of the server, and not of this machine. */
function filePaths(folder: string, prefix = ""): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) => {
    if (entry.isDirectory()) return filePaths(folder, `${prefix}${entry.name}/`);
    return entry.isFile() ? [prefix + entry.name] : [];
  });
}

/** The text of every file under a folder of this machine, but for what the panel and the deployment add. */
export function filesIn(folder: string): Record<string, string> {
  const own = (existsSync(folder) ? filePaths(folder) : []).filter((path) => !/\.user\.ini|hostkit-release/.test(path));
  return Object.fromEntries(own.sort().map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

let canConfine: boolean | undefined;

function tryConfinement() {
  if (process.platform !== "linux") return false;
  const disk = new Disk();
  const { file, args, options } = confined(disk, ["node", "--version"]);
  const { status } = spawnSync(file, args, options);
  rmSync(dirname(disk.realRoot), { recursive: true });
  return status === 0;
}

/** `describe`, skipped on a machine where the sandbox cannot confine commands. */
export function describeWithCommands(name: string, body: () => void) {
  canConfine ??= tryConfinement();
  if (canConfine) describe(name, body);
  else describe.skip(`${name} (commands cannot be confined here)`, body);
}

/** Makes source folders that are removed after the file's tests. A path that ends in a slash is an empty folder. */
export function sourceMaker() {
  const scratch = mkdtempSync(join(tmpdir(), "hostkit-sources-"));
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));
  return (files: Record<string, string | Buffer> = {}) => {
    const folder = mkdtempSync(join(scratch, "source-"));
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(join(folder, path.endsWith("/") ? path : dirname(path)), { recursive: true });
      if (!path.endsWith("/")) writeFileSync(join(folder, path), content);
    }
    return folder;
  };
}
