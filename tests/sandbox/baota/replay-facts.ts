// Reads from the simulator the facts that the recording lists under `after`.
import fs from "node:fs";
import { readZip } from "../../../sandbox/baota/archives/zip-reader";
import type { Driver } from "./driver";
import { APP, T } from "./replay-steps";

interface Context {
  driver: Driver;
  params: Record<string, string>;
  /** The name of the site that the case is about. */
  site: string;
}

const exists = (driver: Driver, path: string) => fs.existsSync(driver.panel.realPath(path));
const read = (driver: Driver, path: string) => fs.readFileSync(driver.panel.realPath(path), "utf8");
const attributes = (driver: Driver, filename: string) => driver.call("files/get_file_attribute", { filename });
const vhost = ({ driver, site }: Context) => driver.state.vhosts.find(({ name }) => name === site)!;
const row = ({ driver, site }: Context) => driver.state.sites.find(({ name }) => name === site)!;
const rules = (driver: Driver, site: string) => read(driver, `/www/server/panel/vhost/rewrite/${site}.conf`);

async function access(driver: Driver, path: string) {
  const { mode, user } = await attributes(driver, path);
  return `${mode} ${user}`;
}

const facts: Record<string, (context: Context) => unknown> = {
  tree: ({ driver, params }) =>
    driver.tree(params.dfile ?? params.f_path ?? params.path ?? "/www/wwwroot/ex.example.com"),
  "tree of t": ({ driver }) => driver.tree(T),
  "tree of r1": ({ driver }) => driver.tree(`${T}/r1`),
  "link target tree": async ({ driver }) => (await driver.tree(`${T}/up`)).slice(0, 2),
  "shared kept": ({ driver }) => driver.tree("/www/wwwroot/d.example.com/shared"),
  t: ({ driver }) => access(driver, T),
  "dfile itself": ({ driver, params }) => access(driver, params.dfile),
  modes: ({ driver }) =>
    Promise.all([`${T}/m`, `${T}/m/m.txt`].map(async (path) => `${path} ${await access(driver, path)}`)),
  "written at": ({ driver, params }) => exists(driver, params.f_name) && params.f_name,
  size: ({ driver, params }) => read(driver, params.path).length,
  exists: ({ driver, params }) => exists(driver, params.path),
  file: ({ driver, params }) => read(driver, params.path),
  stray: ({ driver }) => fs.readdirSync(driver.panel.realPath(T)).filter((name) => name.startsWith("pkg")),
  entries: async ({ driver, params }) => {
    const names = [];
    for await (const { name, kind } of readZip(driver.file(params.dfile)))
      names.push(kind === "directory" ? `${name}/` : name);
    return names;
  },
  "up is link": async ({ driver, params }) => (await attributes(driver, `${params.dfile}/up`)).is_link,
  "cur points to": async ({ driver }) => (await driver.panel.snapshot(T)).cur.target,
  "target kept": ({ driver, params }) => exists(driver, params.path.endsWith("cur") ? `${T}/r1` : `${T}/ee`),
  "link target kept": ({ driver }) => exists(driver, `${T}/up/x.bin`),
  lsattr: async ({ driver, params }) => (await attributes(driver, `${params.f_path}/${params.f_name}`)).lsattr,
  ".user.ini": ({ driver, params }) => read(driver, `${params.dfile ?? params.path}/.user.ini`),
  ".user.ini files": async ({ driver }) => {
    const paths = Object.keys(await driver.panel.snapshot(`${APP}/releases`));
    return paths.filter((path) => path.endsWith(".user.ini")).map((path) => `${APP}/releases/${path}`);
  },
  "site row exists": ({ driver }) => driver.state.sites.some(({ name }) => name === "half.example.com"),
  "site rows": ({ driver }) => driver.state.sites.map(({ name }) => name).filter((name) => name.startsWith("race")),
  "dir exists": ({ driver }) => exists(driver, "/www/wwwroot/m2"),
  "nginx -t ok": async ({ driver }) =>
    (await driver.call("system/ServiceAdmin", { name: "nginx", type: "reload" })).status,
  // Baota's stop rule has a `root` of its own, which follows the site's.
  root: (context) => Array(vhost(context).stopRule ? 2 : 1).fill(`root ${vhost(context).root};`),
  status: (context) => row(context).status,
  php: (context) => vhost(context).php,
  GetSiteRunPath: async (context) =>
    (await context.driver.call("site/GetSiteRunPath", { id: row(context).id })).runPath,
  "blocks after a second call": async (context) => {
    await context.driver.call("site/HttpToHttps", context.params);
    return String(vhost(context).forceHttpsBlocks);
  },
  crontab: ({ driver }) => driver.state.cronJobs.map((job) => job.installed.schedule),
  "script line": ({ driver }) => driver.state.cronJobs[0].installed.script,
  "accept column": ({ driver }) => driver.state.databases[0].accept,
  "still in MySQL": ({ driver }) => driver.state.databases.map(({ name }) => name).join(),
  "a.example.com": ({ driver }) => rules(driver, "a.example.com"),
  "ex.example.com": ({ driver }) => rules(driver, "ex.example.com"),
  "GET /t.php": (context) => {
    const path = `${vhost(context).root}/.user.ini`;
    return exists(context.driver, path) ? read(context.driver, path).replace("open_basedir=", "") : "";
  },
};

export async function observe(fact: string, context: Context) {
  if (fact in facts) return sorted(await facts[fact](context));
  const { http, location, text } = await context.driver.visit(context.site, fact.replace(/^GET /, ""));
  return `${http} ${http === 200 ? text : (location ?? "")}`;
}

/** The part of a recorded fact that can be compared. No PHP runs here and no crontab is written. */
export function comparable(fact: string, recorded: unknown) {
  if (fact === "GET /t.php") return /\/www\S*:\/tmp\//.exec(recorded as string)?.[0] ?? "";
  if (fact === "crontab") return (recorded as string[]).flatMap((line) => /^.*(?= {2}\/www)/.exec(line) ?? []);
  return sorted(recorded);
}

const sorted = (value: unknown) => (Array.isArray(value) ? value.toSorted() : value);
