import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { describeWithCommands, DOMAIN, SITE_PATH, sourceMaker, visit } from "../support/baota";
import { succeeded } from "../support/program";
import { worldForEachTest } from "../support/world";
import { fixturePath, readFixture, releasedVersions } from "./store";
import { restoreVendors } from "./vendors";

const versions = releasedVersions().filter((version) => existsSync(fixturePath(version, "backend.json")));

describeWithCommands("a released version's service", () => {
  const world = worldForEachTest();
  const sourceOf = sourceMaker();

  test.each(versions)("of %s comes up after a boot, goes back, takes a release and is destroyed", async (version) => {
    const { sandbox, engine } = world;
    const { baota } = sandbox;
    const frozen = readFixture(version, "backend");
    const source = sourceOf(frozen.source);
    const [site, database, app] = frozen.program;
    const program = (args = {}) => [site, database, { ...app, args: { ...app.args, source, ...args } }];
    const page = async () => (await visit(sandbox)).text;
    restoreVendors(sandbox, frozen.vendors);
    engine.state = frozen.state;
    await baota.reboot();
    while ((await visit(sandbox)).status !== 200) await new Promise((resume) => setTimeout(resume, 50));

    expect(await engine.preview(program())).toEqual([]);
    succeeded(await engine.refresh());
    const isCached = version === "0.2.0";
    expect([await engine.preview(program()), await page()]).toEqual([isCached ? ["update app"] : [], "Shop two"]);
    expect(
      baota.endpoint.calls.filter(({ action }) => /project|Proxy|SetSite/.test(action) && !/^get/i.test(action)),
    ).toEqual([]);

    // A cache that is on keeps Range from the application.
    const about = async () => {
      const sent = get(`${baota.web.url}/about`, { headers: { host: DOMAIN, range: "bytes=0-" }, agent: false });
      const { pid, headers } = JSON.parse(await text((await once(sent, "response"))[0]));
      return { pid, release: engine.output("app", "release"), isCached: headers.range === undefined };
    };
    const before = await about();
    succeeded(await engine.up(program()));
    succeeded(await engine.refresh());
    expect([before.isCached, await about()]).toEqual([isCached, { ...before, isCached: false }]);
    expect(await engine.preview(program())).toEqual([]);

    const back = succeeded(await engine.up(program({ rollbackTo: engine.output("app", "previousRelease") })));
    expect([await page(), back.output]).toEqual(["Shop one", expect.not.stringContaining("uploading")]);
    succeeded(await engine.up(program({ service: { ...app.args.service, env: { VERSION: "three" } } })));
    expect(await page()).toBe("Shop three");
    expect(readFileSync(baota.realPath(`${SITE_PATH}/shared/log/ran`), "utf8")).toBe(
      "before after before after after before after ",
    );
    expect(readdirSync(baota.realPath(`/www/backup/hostkit/${DOMAIN}/databases`))).toHaveLength(3);

    succeeded(await engine.up([site, database]));
    expect([await baota.listeningPorts(), baota.state.projects]).toEqual([[], []]);
  });
});
