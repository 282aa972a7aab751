// Keys, files and records that pass from one resource to another.
import { filesUnder } from "../../resources/pebblehost/rows";
import { panel } from "../../resources/pebblehost/steps";
import { site, sourceMaker } from "../../support/baota";
import { succeeded } from "../../support/program";
import { actions, broken, record, stepsOf, vm, zone } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest({ dialects: { lunanode: { duplicateRecord: "refused" } } });
const source = sourceMaker();
const up = (...steps) => world.engine.up(steps);
const onward = (...steps) => world.engine.up(steps, { continueOnError: true });
const game = () => world.sandbox.pebblehost;
const plugins = () =>
  Object.fromEntries(
    Object.entries(filesUnder(world.sandbox, "plugins")).filter(([path]) => !path.includes("hostkit")),
  );
const folder = (name, path, files, opts?) => panel.folder(name, { path, source: source(files) }, opts);
const file = (content) => panel.file("config", { path: "plugins/config.yml", content });

describe("a Folder that moves", () => {
  test.each([undefined, true])(
    "is refused before any change (deleteBeforeReplace: %s)",
    async (deleteBeforeReplace) => {
      succeeded(await up(folder("files", "plugins", { "a.jar": "a" })));
      game().writeFile("/a.jar", "the game's");
      game().endpoint.calls.length = 0;
      const { error } = await up(folder("files", ".", { "a.jar": "a" }, { deleteBeforeReplace }));
      expect(error).toMatch(/did not put there: a\.jar\. Nothing was changed/);
      expect([plugins(), actions(game(), { writes: true })]).toEqual([{ "a.jar": "a" }, []]);
    },
  );

  test.each([undefined, true])(
    "keeps the files that both paths hold (deleteBeforeReplace: %s)",
    async (deleteBeforeReplace) => {
      succeeded(await up(folder("files", "plugins", { "a.jar": "a", "b.jar": "b", "c.jar": "c" })));
      succeeded(
        await up(folder("files", ".", { "plugins/a.jar": "a", "plugins/b.jar": "new" }, { deleteBeforeReplace })),
      );
      expect(plugins()).toEqual({ "a.jar": "a", "b.jar": "new" });
      succeeded(await world.engine.destroy());
      expect(plugins()).toEqual({});
    },
  );
});

test("a Folder that has moved has removed its old files before the next resource's turn, unless they are retained", async () => {
  for (const retainOnDelete of [false, true]) {
    succeeded(await up(folder("files", "plugins", { "a-1.jar": "1" }, { retainOnDelete })));
    await up(folder("files", ".", { "plugins/a-2.jar": "2" }, { retainOnDelete }), broken);
    expect(Object.keys(plugins())).toEqual(retainOnDelete ? ["a-1.jar", "a-2.jar"] : ["a-2.jar"]);
  }
});

test("a File that is merged into a Folder, and edited, is the Folder's from then on", async () => {
  succeeded(await up(folder("files", "plugins", { "a.jar": "a" }), file("old")));
  succeeded(await up(folder("files", "plugins", { "a.jar": "a", "config.yml": "new" })));
  expect(plugins()).toEqual({ "a.jar": "a", "config.yml": "new" });
  succeeded(await world.engine.destroy());
  expect(plugins()).toEqual({});
});

test("a Folder does not overwrite a File that the program still declares", async () => {
  succeeded(await up(folder("files", "plugins", { "a.jar": "a" }), file("secret")));
  const { error } = await up(folder("files", "plugins", { "a.jar": "a", "config.yml": "placeholder" }), file("secret"));
  expect([error, plugins()]).toEqual([
    expect.stringMatching(/did not put there/),
    { "a.jar": "a", "config.yml": "secret" },
  ]);
});

test("a File stays when the Folder that was to take it is skipped", async () => {
  succeeded(await up(file("ours")));
  const { error } = await onward(
    broken,
    folder("files", "plugins", { "config.yml": "ours" }, { dependsOn: ["broken"] }),
  );
  expect([error, plugins()]).toEqual([expect.stringMatching(/was not deleted/), { "config.yml": "ours" }]);
});

test("a failure does not keep what the program has really dropped", async () => {
  const database = stepsOf("baota:Database");
  succeeded(await up(database("one", { name: "one" }), database("two", { name: "two" })));
  await onward(database("renamed", { name: "one" }));
  expect(world.sandbox.baota.state.databases.map(({ name }) => name)).toEqual(["one"]);
});

test("a revert buys no third VM", async () => {
  succeeded(await up(vm("web")));
  const first = structuredClone(world.engine.state[0]);
  await up(vm("web", { image: "Debian 12" }), broken);
  succeeded(await up(vm("web")));
  expect(world.engine.state).toMatchObject([
    { id: first.id, outputs: { name: first.outputs.name, password: first.outputs.password } },
  ]);
  expect(actions(world.sandbox.lunanode).filter((action) => action === "vm/create")).toHaveLength(2);
});

test("a replacement that deletes first is refused beforehand if its name is taken", async () => {
  const aliases = ["www.example.com"];
  succeeded(await up(site("shop", { aliases }), site("other", { domain: "taken.example.com" })));
  const { error } = await up(
    site("shop", { domain: "taken.example.com", aliases }),
    site("other", { domain: "taken.example.com" }),
  );
  expect([error, world.sandbox.baota.state.sites.length]).toEqual([
    expect.stringMatching(/exists already[^]*Nothing was deleted/),
    2,
  ]);
});

test.each([
  ["keepsId", /^$/],
  ["changesId", /pulumi up --refresh/],
] as const)(
  "a record that changed as it passed on is as declared after a revert (%s)",
  async (recordUpdate, advice) => {
    world.sandbox.lunanode.dialect.recordUpdate = recordUpdate;
    const cname = (value) => [zone("zone"), record(value, { type: "CNAME", value })];
    succeeded(await up(...cname("old.example.net")));
    await up(...cname("new.example.net"), broken);
    const { error = "" } = await up(...cname("old.example.net"));
    expect(error).toMatch(advice);
    if (error) succeeded((await world.engine.refresh()) && (await up(...cname("old.example.net"))));
    const records = [...world.sandbox.lunanode.state.records.values()].filter(({ stock }) => !stock);
    expect([records.map(({ data }) => data), world.engine.state.length]).toEqual([["old.example.net."], 2]);
  },
);

describe("a stack that cannot be read", () => {
  test("is reported, and tried again by the next reader of the run", async () => {
    const pair = (...lasts) => [
      zone("zone"),
      ...lasts.map((last, at) => record(`r${at}`, { value: `203.0.113.${last}` })),
    ];
    succeeded(await up(...pair(1, 2), panel.settings("before", { name: "Ours" })));
    const exported = world.engine.exported.bind(world.engine);
    let failures = 1;
    world.engine.exported = (secrets) => (failures-- > 0 ? Promise.reject(new Error("no backend")) : exported(secrets));
    const { output } = succeeded(await up(...pair(3, 2), panel.settings("after", { name: "Ours" })));
    expect(output.match(/.*cannot be read.*/g)).toEqual([expect.stringMatching(/^r0: warning: .*: no backend$/)]);
    succeeded(await world.engine.destroy());
    expect(game().server.name).toBe("Survival");
  });

  test("keeps a renamed setting's old entry, which alone knows the original", async () => {
    succeeded(await up(panel.settings("before", { name: "Ours" })));
    world.engine.exportError = "no backend";
    for (let run = 0; run < 2; run++)
      expect((await up(panel.settings("after", { name: "Ours" }))).error).toMatch(/stays in state/);
    succeeded(await up(panel.settings("before", { name: "Ours" })));
    succeeded(await world.engine.destroy());
    expect(game().server.name).toBe("Survival");
  });
});
