// A deployed site whose domain, folder or settings change.
import { deployment, DOMAIN, site, SITE_PATH, visit } from "../../../support/baota";
import { deployingForEachTest, version } from "../../../support/deploying";
import { ref, succeeded } from "../../../support/program";

const { world, source, baota, page } = deployingForEachTest();
const NEW = "store.example.com";
const build = source(version(1));
const program = (siteArgs, args = {}) => [
  site("site", siteArgs),
  deployment("app", { site: ref("site", "name"), source: build, shared: ["uploads"], ...args }),
];
const at = async (host, path = "/") =>
  (({ status, text }) => (status === 200 ? text : status))(await visit(world.sandbox, path, host));

beforeEach(async () => {
  succeeded(await world.engine.up(program({})));
  baota().writeFile(`${SITE_PATH}/shared/uploads/photo.txt`, "photo");
});

test("an edit of the site leaves its deployment out of the preview", async () => {
  expect(await world.engine.preview(program({ php: "8.3" }))).toEqual(["update site"]);
});

test("a new domain on the same folder keeps the shared data, and never has the folder on the web", async () => {
  const moved = program({ domain: NEW, path: SITE_PATH });
  succeeded(await world.engine.up([site("site"), program({})[1], { ...moved[0], name: "second" }]));
  expect([await at(NEW, "/shared/uploads/photo.txt"), await page()]).toEqual([404, "Shop 1"]);
  succeeded(await world.engine.up(program({})));

  succeeded(await world.engine.up(moved));
  expect([await at(NEW), await at(NEW, "/uploads/photo.txt")]).toEqual(["Shop 1", "photo"]);
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview(moved)).toEqual([]);
});

test("two sites on one folder do not prune each other's releases", async () => {
  const second = [
    site("second", { domain: NEW, path: SITE_PATH }),
    deployment("other", { site: NEW, source: source(version(2)) }),
  ];
  succeeded(await world.engine.up([...program({}), ...second]));
  expect([await at(DOMAIN), await at(NEW)]).toEqual(["Shop 1", "Shop 2"]);
  succeeded(await world.engine.up(program({})));
  expect(await at(DOMAIN)).toBe("Shop 1");
});

test("a new domain with a folder of its own says where the shared data stays", async () => {
  const { output } = succeeded(await world.engine.up(program({ domain: NEW })));
  expect(output).toContain(`shared data stays in ${SITE_PATH}/shared`);
});

test("the path does not move from under a release", async () => {
  const { error } = await world.engine.up(program({ path: "/www/wwwroot/elsewhere" }));
  expect(error).toContain("serves a deployment's release, which is not in /www/wwwroot/elsewhere");
  expect(await page()).toBe("Shop 1");
});
