import { BaotaClient } from "../../../../provider/clients/baota";
import { DOMAIN, filesIn, site, SITE_PATH } from "../../../support/baota";
import { deployingForEachTest, version, withLinks } from "../../../support/deploying";
import { succeeded } from "../../../support/program";

describe.each([
  { panel: "bt", commands: true },
  { panel: "aa", commands: false },
] as const)("in place on %j", (dialect) => {
  const { world, source, deploy, page, output, root, baota } = deployingForEachTest(
    { dialects: { baota: dialect } },
    { strategy: "inPlace", shared: ["uploads"] },
  );
  const files = () => filesIn(baota().realPath(SITE_PATH));
  const first = version(1, { "old dir/a.js": "a", "mixed/b.js": "b", flip: "file", "uploads/seed.txt": "seed" });
  const second = version(2, { "new/深/c.js": "c", "flip/d.js": "d", "uploads/seed.txt": "newer" });

  test("removes what the last deployment had, and nothing of anyone else's", async () => {
    succeeded(await deploy(first));
    const firstId = output("release");
    baota().writeFile(`${SITE_PATH}/mixed/theirs.txt`, "theirs");
    succeeded(await deploy(second));
    expect(files()).toMatchObject({ ...second, "uploads/seed.txt": "seed", "mixed/theirs.txt": "theirs" });
    const tree = await baota().snapshot(SITE_PATH);
    expect([root(), tree["old dir"], tree["mixed/b.js"], tree["new/深/c.js"].owner]).toEqual([
      SITE_PATH,
      undefined,
      undefined,
      "www",
    ]);
    succeeded(await world.engine.refresh());
    expect(output("status")).toBe("deployed");

    succeeded(await deploy(second, { rollbackTo: firstId }));
    succeeded(await world.engine.up([site("site")]));
    expect(files()).toMatchObject(first);
  });

  test("restores the backup and starts the site when the check or the copy fails", async () => {
    succeeded(await deploy(first));
    const before = files();
    expect((await deploy(second, { healthCheck: { contains: "Shop 1" } })).error).toMatch(
      /health check failed[^]*backup was restored/,
    );
    expect([files(), await page()]).toEqual([before, "Shop 1"]);
    baota().state.copySkips.push("site/index.html");
    expect((await deploy(second)).error).toMatch(/index.html differs[^]*backup was restored/);
    expect([files(), await page()]).toEqual([before, "Shop 1"]);
  });

  test("keeps links as links, and puts them back with the backup", async () => {
    const linked = (target) => withLinks(source(version(target, { "a/x": "a", "b/x": "b" })), { latest: target });
    succeeded(await deploy(linked("a")));
    expect((await deploy(linked("b"), { healthCheck: { contains: "Shop a" } })).error).toMatch("backup was restored");
    expect((await baota().snapshot(SITE_PATH)).latest.target).toBe("a");
    succeeded(await deploy(linked("b")));
    succeeded(await world.engine.refresh());
    expect([await page("/latest/x"), output("status")]).toEqual(["b", "deployed"]);
    baota().writeFile(`${SITE_PATH}/b/theirs.txt`, "theirs");
    expect((await deploy(withLinks(source(version(3, { "a/x": "a" })), { b: "a" }))).error).toMatch(
      "the site's own files",
    );
  });

  test("a run that died with the site stopped is undone by the next", async () => {
    succeeded(await deploy(first));
    const { endpoint } = baota();
    endpoint.inject({
      kind: "reset",
      action: "SiteStart",
      onStrike: () => endpoint.inject({ kind: "reset", times: 999 }),
    });
    expect((await deploy(second)).error).toMatch(/Restoring failed too/);
    endpoint.clearFaults();
    succeeded(await deploy(version(3)));
    expect([await page(), files()["new/深/c.js"]]).toEqual(["Shop 3", undefined]);
  });

  test("keeps the run path that the site has, though the panel remembers an older one", async () => {
    const api = new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey });
    const call = (action, more = {}) => api.send(`site/${action}`, { id: 1, name: DOMAIN, ...more });
    baota().writeFile(`${SITE_PATH}/public/index.html`, "old");
    await call("SetSiteRunPath", { runPath: "/public" });
    succeeded(await deploy({ "public/index.html": "Shop" }, { documentRoot: "public" }));
    await call("SetSiteRunPath", { runPath: "/" });
    succeeded(await deploy(version(2)));
    expect([root(), await page()]).toEqual([SITE_PATH, "Shop 2"]);
  });
});
