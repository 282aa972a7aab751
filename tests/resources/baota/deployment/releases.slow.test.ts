import { randomBytes } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { BaotaClient } from "../../../../provider/clients/baota";
import { deployment, DOMAIN, site, SITE_PATH, visit } from "../../../support/baota";
import { deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { StandInEngine } from "../../../support/stand-in-engine";
import { actions } from "../../../support/steps";

const { world, source, program, deploy, page, status, output, root, baota } = deployingForEachTest({
  // What is tested here is the same with commands, and much quicker without.
  dialects: { baota: { commands: false } },
});
const folders = () => readdirSync(baota().realPath(`${SITE_PATH}/releases`));
const panel = (action, params) =>
  new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey }).send(action, {
    id: 1,
    name: DOMAIN,
    ...params,
  });
const uploaded = () =>
  baota()
    .endpoint.calls.filter(({ action }) => action === "upload")
    .reduce((sum, { bytes }) => sum + bytes, 0);

test("a build is served from its document root, with its generated and shared files", async () => {
  const files = {
    "public/index.html": "Shop",
    "public/图片/my photo.txt": "photo",
    "public/empty/": "",
    "storage/logs/.keep": "",
  };
  const args = {
    documentRoot: "./public/",
    shared: ["storage", "public/uploads", "db.sqlite"],
    files: { ".env": "KEY=s3cret\r\n" },
  };
  succeeded(await deploy(files, args));
  expect([await page(), await page("/图片/my photo.txt"), root()]).toEqual([
    "Shop",
    "photo",
    `${SITE_PATH}/releases/${output("release")}/public`,
  ]);
  const release = await baota().snapshot(`${SITE_PATH}/releases/${output("release")}`);
  expect(release).toMatchObject({
    ".env": { owner: "www" },
    "public/empty": { kind: "directory" },
    storage: { kind: "link" },
    "public/.user.ini": {},
  });
  expect(await baota().snapshot(`${SITE_PATH}/shared`)).toMatchObject({
    "storage/logs/.keep": { kind: "file" },
    "public/uploads": { kind: "directory", owner: "www" },
    "db.sqlite": { kind: "file" },
  });
  expect(JSON.stringify(world.engine.state)).not.toContain("photo");
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview(program(files, args))).toEqual([]);
  expect(await world.engine.preview(program(files, { ...args, files: undefined }))).toEqual(["update app"]);
});

test("a live site stays up, seeds shared, and never has its secrets or shared data on the web", async () => {
  baota().writeFile(`${SITE_PATH}/index.html`, "Old shop");
  baota().writeFile(`${SITE_PATH}/uploads/a.txt`, "first");
  baota().writeFile(`${SITE_PATH}/releases/notes.txt`, "ours");
  const args = { shared: ["uploads"], healthCheck: { contains: "Shop" } };
  expect((await deploy({ "index.html": "broken" }, args)).error).toMatch(
    /does not contain "Shop"[^]*back on the release initial/,
  );
  expect([await page(), await page("/releases/notes.txt"), await status("/shared/uploads/a.txt")]).toEqual([
    "Old shop",
    "ours",
    404,
  ]);

  baota().writeFile(`${root()}/uploads/b.txt`, "second");
  succeeded(await deploy(version(1), args));
  expect([await page("/uploads/a.txt"), await page("/uploads/b.txt"), output("previousRelease")]).toEqual([
    "first",
    "second",
    "initial",
  ]);

  succeeded(await world.engine.up([site("site")]));
  expect([await page(), await status("/shared/uploads/a.txt"), folders().sort()]).toEqual([
    expect.stringContaining("Nothing"),
    404,
    ["none", "notes.txt"],
  ]);
  succeeded(await world.engine.destroy());
  succeeded(await world.engine.up([site("site")]));
  expect(await status("/shared/uploads/a.txt")).toBe(404);
  succeeded(await deploy(version(2), args));
  expect(await page("/uploads/b.txt")).toBe("second");
});

test("destroying a deployment that never worked leaves the site as it was", async () => {
  baota().writeFile(`${SITE_PATH}/index.html`, "Old shop");
  expect((await deploy(version(1), { healthCheck: { path: "missing" } })).error).toMatch(
    "/missing gives HTTP 404, not 200",
  );
  succeeded(await world.engine.up([site("site")]));
  expect(await page()).toBe("Old shop");
});

test.each([
  [
    (state) => state.unzipFaults.push({ entry: "index.html", effect: "cutShort" }),
    /unpacked release is incomplete: index.html differs/,
  ],
  [(state) => state.unzipFaults.push({ entry: "index.html", effect: "drop" }), /index.html is missing/],
  [(state) => (state.brokenVhost = true), /does not serve the release[^]*nginx cannot reload/],
  [(state) => (state.diskFull = true), /upload failed/],
  [
    (state) => Object.assign(state, { taskWorkerDown: true, queueAbove: { ...state.queueAbove, unzipBytes: 0 } }),
    /task queue is running/,
  ],
])("when the panel fails, the old release stays and the next run succeeds (%#)", async (spoil, reason) => {
  succeeded(await deploy(version(1)));
  const { state } = baota();
  const healthy = {
    unzipFaults: [],
    brokenVhost: false,
    diskFull: false,
    taskWorkerDown: false,
    queueAbove: state.queueAbove,
  };
  spoil(state);
  const [, app] = program(version(2));
  expect(
    (await world.engine.up([site("site"), { ...app, opts: { customTimeouts: { update: "60s" } } }])).error,
  ).toMatch(reason);
  expect([await page(), folders().length]).toEqual(["Shop 1", 2]);
  Object.assign(state, healthy);
  succeeded(await deploy(version(2)));
  expect(await page()).toBe("Shop 2");
});

test("old releases are pruned, and going back to a kept one uploads nothing", async () => {
  const ids = [];
  for (const number of [1, 2, 3, 4]) {
    succeeded(await deploy(version(number), { keepReleases: 3 }));
    ids.unshift(output("release"));
  }
  expect([output("releases"), output("previousRelease"), folders().sort()]).toEqual([
    ids.slice(0, 3),
    ids[1],
    ids.slice(0, 3).sort(),
  ]);
  baota().endpoint.calls.length = 0;
  succeeded(await deploy("no/such/folder", { rollbackTo: ids[2] }));
  expect(await page()).toBe("Shop 2");
  succeeded(await deploy(version(3)));
  expect(await page()).toBe("Shop 3");
  expect(actions(baota())).not.toContain("UnZip");
  expect((await deploy(version(3), { rollbackTo: ids[3] })).error).toMatch(/not a kept release. Choose from/);
});

test.each([
  [() => panel("site/SetSiteRunPath", { runPath: "/" }), "the root was switched to /"],
  [() => baota().writeFile(`${root()}/index.html`, "Shop X"), "changed on the server: index.html differs"],
  [() => baota().writeFile(`${root()}/shell.php`, "x"), "changed on the server: shell.php was added"],
  [() => rmSync(baota().realPath(root()), { recursive: true }), expect.stringMatching(/the release \w+ is missing/)],
])("a refresh sees drift, and up repairs it (%#)", async (tamper, drift) => {
  succeeded(await deploy(version(1)));
  await tamper();
  succeeded(await world.engine.refresh());
  expect(output("status")).toEqual(drift);
  succeeded(await deploy(version(1)));
  succeeded(await world.engine.refresh());
  expect([await page(), await status("/shell.php"), output("status")]).toEqual(["Shop 1", 404, "deployed"]);
});

test("a stopped site is seen, started by its Site, and otherwise not deployed to", async () => {
  succeeded(await deploy(version(1)));
  await panel("site/SiteStop", {});
  expect(succeeded(await world.engine.refresh()).output).toBe(`app: the site ${DOMAIN} is stopped`);
  const unmanaged = new StandInEngine(world.sandbox.env);
  expect((await unmanaged.up([deployment("app", { source: source(version(2)) })])).error).toMatch(/is stopped/);
  succeeded(await deploy(version(1)));
  expect(await page()).toBe("Shop 1");
});

test("an upload that is cut short resumes where it stopped", async () => {
  const files = source(version(1, { "video.mp4": randomBytes(9_000_000) }));
  succeeded(await deploy(version(0)));
  baota().endpoint.inject({ kind: "reset", action: "upload", skip: 3, times: 16 });
  expect((await deploy(files)).error).toMatch(/upload failed/);
  baota().endpoint.clearFaults();
  baota().endpoint.calls.length = 0;
  baota().endpoint.inject({ kind: "lostReply", action: "upload", skip: 2 });
  succeeded(await deploy(files));
  expect(uploaded()).toBeLessThan(6_000_000);
});

describe("the lock", () => {
  const lockFile = (name) => baota().writeFile(`/www/backup/hostkit/${DOMAIN}/lock/${name}`, "");

  test("keeps two runs at once apart", async () => {
    const adopting = { import: `${DOMAIN}/deployment` };
    const others = [1, 2].map((number) =>
      new StandInEngine(world.sandbox.env).up([deployment("app", { source: source(version(number)) }, adopting)]),
    );
    (await Promise.all(others)).forEach(succeeded);
    expect(folders()).toHaveLength(3);
    expect(await page()).toMatch(/^Shop [12]$/);
  });

  test("lets only one of two new resources have the site", async () => {
    const others = [1, 2].map((number) =>
      new StandInEngine(world.sandbox.env).up([deployment("app", { source: source(version(number)) })]),
    );
    const errors = (await Promise.all(others)).flatMap(({ error }) => error ?? []);
    expect(errors).toEqual([expect.stringContaining("has a deployment already")]);
  });

  test("of a run killed on another machine expires", async () => {
    lockFile(`elsewhere-1-ab.${Math.floor(Date.now() / 1000) + 9999}`);
    expect(succeeded(await deploy(version(1))).output).toMatch(
      /waiting for another deployment[^]*taking over the lock/,
    );
  });

  test("once lost stops the run before it switches", async () => {
    succeeded(await deploy(version(1)));
    const steal = () => {
      rmSync(baota().realPath(`/www/backup/hostkit/${DOMAIN}/lock`), { recursive: true });
      lockFile("elsewhere-1-ab.1");
    };
    baota().endpoint.inject({ kind: "tooManyRequests", action: "UnZip", onStrike: steal });
    expect((await deploy(version(2))).error).toMatch(/Another run took over/);
    expect(await page()).toBe("Shop 1");
  });
});

test("no request fails across 20 deployments under load", async () => {
  succeeded(await deploy(version(0)));
  let deploying = true;
  const seen = [];
  const visitor = async () => {
    while (deploying && seen.length < 100_000) seen.push(await visit(world.sandbox));
  };
  const visitors = Promise.all([visitor(), visitor()]);
  try {
    for (let number = 1; number <= 20; number++) succeeded(await deploy(version(number), { keepReleases: 2 }));
  } finally {
    deploying = false;
    await visitors;
  }
  expect(seen.filter(({ status, text }) => status !== 200 || !/^Shop \d+$/.test(text))).toEqual([]);
  expect(new Set(seen.map(({ text }) => text)).size).toBe(21);
});

/** Runs `work` as the panel is asked to switch, and lets that request pass at its next try. */
const atTheSwitch = (work) =>
  baota().endpoint.inject({ kind: "tooManyRequests", action: "SetSiteRunPath", onStrike: work });

test.each([
  ["the same release", () => deploy(version(2), { shared: ["uploads"] })],
  ["another release", () => deploy(version(3), { shared: ["uploads"], keepReleases: 2 })],
  ["a destroy", () => world.engine.up([site("site")])],
])("an upload from just before the switch that could not be copied is kept, and copied by %s", async (_next, next) => {
  succeeded(await deploy(version(1)));
  const old = root();
  baota().writeFile(`${old}/uploads/early.txt`, "early");
  atTheSwitch(() => {
    baota().writeFile(`${old}/uploads/late.txt`, "late");
    baota().endpoint.inject({ kind: "html503", action: "CopyFile", times: 99 });
  });
  expect((await deploy(version(2), { shared: ["uploads"] })).error).toMatch(/uploads.* could not be copied/);
  expect(await page()).toBe("Shop 2");
  baota().endpoint.clearFaults();
  succeeded(await next());
  expect(readdirSync(baota().realPath(`${SITE_PATH}/shared/uploads`))).toEqual(["early.txt", "late.txt"]);
});

test("a bad release that cannot be removed goes live once, and its own failure is told", async () => {
  const healthCheck = { contains: "Shop" };
  succeeded(await deploy(version(1), { healthCheck }));
  let switchesBefore;
  const switches = () => actions(baota()).filter((action) => action === "SetSiteRunPath").length;
  atTheSwitch(() => {
    switchesBefore = switches();
    baota().endpoint.inject({ kind: "html503", action: "DeleteDir", times: 99 });
  });
  const { error } = await deploy({ "index.html": "broken" }, { healthCheck });
  expect(error).toMatch(/health check failed[^]*The site is back on/);
  expect([switches() - switchesBefore, await page()]).toEqual([2, "Shop 1"]);
});
