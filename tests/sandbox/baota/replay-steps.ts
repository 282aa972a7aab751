// The recording holds requests and replies, but not all that was done between them. These steps supply the rest.
import fs from "node:fs";
import { type Driver, type Fields, selfSigned, type Sent, signed } from "./driver";

export const T = "/www/wwwroot/t";
export const APP = "/www/wwwroot/app";
const D = "/www/wwwroot/d.example.com";
export const pair = selfSigned("m.example.com");

export const siteId = (driver: Driver, name: string) => driver.state.sites.find((site) => site.name === name)?.id;
const isAa = (driver: Driver) => driver.panel.dialect.panel === "aa";
const switchTo = (driver: Driver, name: string, runPath: string) =>
  driver.call("site/SetSiteRunPath", { id: siteId(driver, name), runPath });
const run = (driver: Driver, action: string, name: string) =>
  driver.call(`site/${action}`, { id: siteId(driver, name), name });
const saveRules = (driver: Driver, name: string, data: string) =>
  driver.call("files/SaveFileBody", { path: `/www/server/panel/vhost/rewrite/${name}.conf`, data, encoding: "utf-8" });
const deleteSite = (driver: Driver, webname: string) =>
  driver.call("site/DeleteSite", { id: siteId(driver, webname), webname, path: 1 });

async function failAuthentication(driver: Driver, times: number) {
  driver.state.lockouts = {};
  for (let count = 0; count < times; count++) await driver.call("system/GetSystemTotal", {}, { auth: signed("wrong") });
}

async function stageRelease(driver: Driver, release: string) {
  const [archive, folder] = [`${D}/.incoming/${release}.zip`, `${D}/releases/${release}`];
  await driver.putZip(archive, { "public/index.html": release });
  await driver.call("files/CreateDir", { path: folder });
  await driver.call("files/UnZip", { sfile: archive, dfile: folder });
  await driver.call("files/CreateLink", { sfile: `${D}/shared/uploads`, dfile: `${folder}/public/uploads` });
  // Stands in for the PHP script that wrote through the link.
  const file = { f_path: `${folder}/public/uploads`, f_name: release, f_size: 1, f_start: 0 };
  await driver.call("files/upload", { ...file, dir_mode: "755,www", file_mode: "644,www" }, { blob: "1" });
}

/** Run before the case of that name. */
export const preparations: Record<string, (driver: Driver) => unknown> = {
  GetExecShellMsg: (driver) => driver.panel.commandsEnded(10_000),
  "auth: IP not listed": (driver) => (driver.state.allowList = ["192.0.2.1"]),
  "auth: GET with token in query": (driver) => (driver.state.allowList = ["127.0.0.1"]),
  "lockout: fresh IP, 19 failures, then right key": (driver) => failAuthentication(driver, 19),
  "lockout: 20 failures, then right key": (driver) => failAuthentication(driver, 20),
  "CreateDir nested": (driver) => driver.clock.advance(3_600_000),
  "upload_file_exists, existing non-ASCII name": (driver) => driver.upload(`${T}/中.txt`, "x"),
  "UnZip ok (entries 0600)": (driver) =>
    driver.putZip(`${T}/z.zip`, { "index.html": "1", ".env": "2", "d/a.js": "3" }, 0o600),
  "UnZip over existing tree": (driver) => driver.putZip(`${T}/z2.zip`, { "d/new.js": "4" }),
  "UnZip corrupt archive": (driver) => driver.upload(`${T}/bad.zip`, "PK, and no more"),
  "UnZip bad CRC in first entry": async (driver) => {
    await driver.putZip(`${T}/crc.zip`, { "a.txt": "a", "z.txt": "z" });
    const zip = fs.readFileSync(driver.panel.realPath(`${T}/crc.zip`));
    zip[zip.indexOf("PK\x01\x02") + 16] ^= 0xff;
    driver.panel.writeFile(`${T}/crc.zip`, zip);
  },
  "UnZip symlink, UTF-8 and spaced names": (driver) =>
    driver.putZip(`${T}/l.zip`, { "a b.txt": "1", up: `-> ${T}/up`, "中文.txt": "2" }),
  "UnZip upper-case extension": (driver) => driver.putZip(`${T}/pkg.ZIP`, { "a.txt": "a" }),
  "CopyFile dir onto dir": async (driver) => [
    await driver.upload(`${T}/s/a`, "a"),
    await driver.upload(`${T}/dd/keep`, "k"),
  ],
  "MvFile dir link onto dir link": (driver) =>
    driver.call("files/CreateLink", { sfile: `${T}/ee`, dfile: `${T}/next` }),
  "DeleteFile, bin off": (driver) => driver.call("files/Recycle_bin"),
  GetPHPVersion: (driver) => (driver.state.phpVersions = ["00", "82"]),
  DelDomain: (driver) =>
    isAa(driver) && driver.call("site/AddDomain", { id: 1, webname: "a.example.com", domain: "c.example.com:8081" }),
  SetPath: async (driver) => {
    for (const root of ["r1", "r1/public", "r2", "r2/public", "r3/public", "r4", "r5"]) {
      driver.panel.writeFile(`${APP}/releases/${root}/index.html`, root);
    }
    driver.panel.writeFile(`${APP}/shared/s.txt`, "shared");
    driver.panel.writeFile("/www/server/stop/index.html", "STOPPED");
    await driver.call("files/CreateLink", { sfile: `${APP}/shared`, dfile: `${APP}/releases/r1/up` });
  },
  "SetPath with run path /public": (driver) => isAa(driver) && switchTo(driver, "a.example.com", "/public"),
  "SetSiteRunPath r5 while stopped": (driver) => run(driver, "SiteStop", "a.example.com"),
  "SiteStart: stopped earlier on /releases/r4, then run path /, stop, start": async (driver) => {
    await switchTo(driver, "a.example.com", "/");
    await run(driver, "SiteStop", "a.example.com");
  },
  "SetPath while stopped": async (driver) => {
    await driver.addSite("m.example.com");
    driver.panel.writeFile("/www/wwwroot/m2/index.html", "m2");
    await run(driver, "SiteStop", "m.example.com");
  },
  "MvFile dir holding .user.ini": (driver) => run(driver, "SiteStart", "m.example.com"),
  "UnZip over immutable .user.ini": async (driver) => {
    await driver.call("files/MvFile", { sfile: "/www/wwwroot/m3", dfile: "/www/wwwroot/m2", rename: true });
    await driver.putZip("/www/wwwroot/u.zip", { ".user.ini": "replaced" });
  },
  CreateProxy: (driver) => saveRules(driver, "m.example.com", ""),
  get_crond_find: (driver) => driver.call("crontab/DelCrontab", { id: 2 }),
  "recipe: switch to r1": async (driver) => {
    await driver.addSite("d.example.com");
    await driver.call("files/CreateDir", { path: `${D}/shared/uploads` });
    await stageRelease(driver, "r1");
  },
  "recipe: switch to r2": (driver) => stageRelease(driver, "r2"),
  "recipe: prune r2": (driver) => switchTo(driver, "d.example.com", "/releases/r1/public"),
  "SetSiteRunPath while another vhost is broken": async (driver) => {
    await stageRelease(driver, "r3");
    driver.state.brokenVhost = true;
  },
  "AddSite on a directory holding bin/run.sh (755) and sub/.user.ini": (driver) => (driver.state.brokenVhost = false),
  AddDomain: (driver) => driver.addSite("z.example.com"),
  "DelDomain last": (driver) =>
    driver.call("site/DelDomain", {
      id: siteId(driver, "z.example.com"),
      webname: "z.example.com",
      domain: "y.example.com",
      port: 80,
    }),
  "getData sites, substring search": (driver) => deleteSite(driver, "half.example.com"),
};

/** What the name of a case says about its request, and its other fields do not. */
export const requestDetails: Record<string, (key: string) => Sent & { params?: Fields }> = {
  "auth: request_time=1": (key) => ({ auth: signed(key, "1") }),
  "auth: request_time=abc": (key) => ({ auth: signed(key, "abc") }),
  "auth: wrong key": () => ({ auth: signed("wrong") }),
  "auth: no token": () => ({ auth: {} }),
  "auth: JSON body": () => ({ asJson: true }),
  "v2 wrong key": () => ({ auth: signed("wrong") }),
  "upload .user.ini": () => ({ blob: `open_basedir=${APP}/:/tmp/` }),
  "SetSSL mismatch": () => ({ params: { key: selfSigned("other.example.com").key } }),
};

/** The cases that are more than one request. Each returns what the recording holds for it, `after` aside. */
export const scenarios: Record<string, (driver: Driver) => Promise<Fields>> = {
  "20 SetSiteRunPath flips under continuous GET load": async (driver) => {
    const responses: Record<string, number> = {};
    let isFlipping = true;
    const load = (async () => {
      while (isFlipping) {
        const { http, text } = await driver.visit("a.example.com");
        responses[`${http} ${text}`] = (responses[`${http} ${text}`] ?? 0) + 1;
      }
    })();
    let slowest = 0;
    for (let flip = 0; flip < 20; flip++) {
      const release = flip % 2 ? "r4" : "r5";
      await switchTo(driver, "a.example.com", `/releases/${release}`);
      const repliedAt = performance.now();
      expect((await driver.visit("a.example.com")).text).toBe(release);
      slowest = Math.max(slowest, performance.now() - repliedAt);
    }
    isFlipping = false;
    await load;
    return { responses, max_seconds_from_reply_to_new_content: slowest / 1000 };
  },
  "AddSite on a directory holding bin/run.sh (755) and sub/.user.ini": async (driver) => {
    await driver.upload("/www/wwwroot/ex.example.com/bin/run.sh", "#!/bin/sh");
    await driver.upload("/www/wwwroot/ex.example.com/sub/.user.ini", "x");
    return { body: await driver.addSite("ex.example.com") };
  },
  "4 identical AddSite calls in parallel": async (driver) => {
    driver.state.shellMs = 100;
    return { bodies: await Promise.all([1, 2, 3, 4].map(() => driver.addSite("race.example.com"))) };
  },
  'two rewrite files saved in parallel, the first invalid; each held "# old <its site>"': async (driver) => {
    await driver.addSite("ex.example.com");
    for (const name of ["a.example.com", "ex.example.com"]) {
      driver.panel.writeFile(`/www/server/panel/vhost/rewrite/${name}.conf`, `# old ${name}`);
    }
    driver.state.shellMs = 100;
    // Which content survives depends on which save comes second, and the two recordings differ in that.
    const [first, second] = isAa(driver) ? ["a.example.com", "ex.example.com"] : ["ex.example.com", "a.example.com"];
    const callsBefore = driver.panel.endpoint.calls.length;
    const invalid = saveRules(driver, first, "nonsense;");
    while (driver.panel.endpoint.calls.length === callsBefore) await new Promise(setImmediate);
    const replies = await Promise.all([invalid, saveRules(driver, second, "# new")]);
    driver.state.shellMs = 1;
    return { statuses: replies.map((reply) => reply.status) };
  },
};
