import { deployment, site, sourceMaker } from "../../support/baota";
import { ref, succeeded } from "../../support/program";
import { realWorldForEachTest } from "../../support/real-engine";
import { actions, attachment, vm, volume } from "../../support/steps";

const world = realWorldForEachTest();
const source = sourceMaker()({ "index.html": "Shop" });

test("a typo deletes nothing, a site's edit leaves its deployment alone, and a rebuild can be asked for", async () => {
  const { lunanode } = world.sandbox;
  const engine = await world.start();
  const program = ({ image = "Debian 12", php = "8.2" }) => [
    vm("web", { name: "named", image }),
    volume("data"),
    attachment("mount", { vmId: ref("web"), volumeId: ref("data") }),
    vm("spare", {}, { deleteBeforeReplace: true }),
    site("site", { php }),
    deployment("app", { site: ref("site", "name"), source }),
  ];
  succeeded(await engine.up(program({})));
  expect(await engine.preview(program({ php: "8.3" }))).toEqual(["update site"]);

  lunanode.endpoint.calls.length = 0;
  expect((await engine.up(program({ image: "Debain 12" }))).error).toMatch(
    /no image "Debain 12"[^]*Nothing was deleted/,
  );
  expect(actions(lunanode, { writes: true })).toEqual([]);

  succeeded(await engine.up(program({}), "--replace", "**::spare"));
  expect(actions(lunanode, { writes: true }).filter((action) => action.startsWith("vm/"))).toEqual([
    "vm/delete",
    "vm/create",
  ]);
});
