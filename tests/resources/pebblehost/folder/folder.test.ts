import { truncateSync } from "node:fs";
import { join, relative } from "node:path";
import { sourceMaker } from "../../../support/baota";
import { succeeded } from "../../../support/program";
import { worldForEachTest } from "../../../support/world";
import { filesUnder } from "../rows";
import { expectSettled, panel } from "../steps";

const world = worldForEachTest({ dialects: { pebblehost: { panel: "pterodactyl" } } });
const source = sourceMaker();
const program = (files, args = {}) => [panel.folder("plugins", { source: source(files), ...args })];
const up = (files, args?) => world.engine.up(program(files, args));
const write = (path, content) => world.sandbox.pebblehost.writeFile(`/plugins/${path}`, content);
const held = () =>
  Object.fromEntries(
    Object.entries(filesUnder(world.sandbox, "plugins")).filter(([path]) => path !== ".pulumi-hostkit.json"),
  );

test("binary, empty and oddly named files arrive whole, and then settle", async () => {
  const jar = Buffer.from(Array.from({ length: 600_000 }, (_, index) => index % 256));
  const files = { "Tom's R&D #1 100%.jar": jar, "Shop/é/.keep": "", ["__proto__"]: "x", "logs/a.log": "no" };
  succeeded(await up(files, { exclude: ["logs/"] }));
  expect(Object.keys(held()).sort()).toEqual(["Shop/é/.keep", "Tom's R&D #1 100%.jar", "__proto__"]);
  expect(world.sandbox.pebblehost.readFile("/plugins/Tom's R&D #1 100%.jar").equals(jar)).toBe(true);
  await expectSettled(world, program(files, { exclude: ["logs/"] }));
});

test.each([
  ["changed", { "a.jar": "new" }],
  ["renamed", { "a-2.jar": "new" }],
  ["changed in a subfolder", { "a.jar": "old", "P7/lib.jar": "new" }],
])("one %s jar takes at most 10 calls, however many folders there are", async (_how, edit) => {
  const rest = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`P${index}/lib.jar`, "lib"]));
  succeeded(await up({ ...rest, "a.jar": "old" }));
  const { calls } = world.sandbox.pebblehost.endpoint;
  calls.length = 0;
  succeeded(await up({ ...rest, ...edit }));
  expect(held()).toEqual({ ...rest, ...edit });
  expect(calls.length).toBeLessThanOrEqual(10);
});

test("a plugin's own data survives updates and destroy, also in a file that we sent", async () => {
  succeeded(await up({ "a.jar": "1", "A/config.yml": "c", "A/users.yml": "none", "B/deep/x": "x" }));
  await world.pass(2000);
  write("A/data.db", "precious");
  write("A/users.yml", "many");
  succeeded(await up({ "a.jar": "2", "A/users.yml": "none" }));
  expect(held()).toEqual({ "a.jar": "2", "A/data.db": "precious", "A/users.yml": "many" });
  expect(succeeded(await world.engine.destroy()).output).toMatch(/these stay.*plugins\/A\/users.yml/);
  expect(filesUnder(world.sandbox, "plugins")).toEqual({ "A/data.db": "precious", "A/users.yml": "many" });
  expect(world.sandbox.pebblehost.server.files.has("/plugins/B")).toBe(false);
});

test("someone else's file is not overwritten without consent, and an equal one is never deleted", async () => {
  write("same.jar", "same");
  write("other.jar", "theirs");
  const files = { "same.jar": "same", "other.jar": "ours!!" };
  expect((await up(files)).error).toMatch(/did not put there: plugins\/other.jar\. Nothing was changed/);
  expect(held()).toEqual({ "same.jar": "same", "other.jar": "theirs" });
  succeeded(await up(files, { allowDataLoss: true }));
  expect(held()).toEqual(files);
  succeeded(await world.engine.destroy());
  expect(held()).toEqual({ "same.jar": "same" });
});

test("a refresh sees a missing or changed file of any size, and not one that was only touched", async () => {
  const large = "x".repeat(5_000_000);
  const files = { "gone/a.jar": "a", "b.jar": "b", "c.jar": "c", "large.jar": large, "touched.jar": large };
  succeeded(await up(files));
  await world.pass(2000);
  for (const path of ["/plugins/gone/a.jar", "/plugins/gone"]) world.sandbox.pebblehost.server.files.delete(path);
  Object.entries({ "b.jar": "B", "c.jar": "c", "large.jar": `${large.slice(1)}y`, "touched.jar": large }).forEach(
    ([path, content]) => write(path, content),
  );
  succeeded(await world.engine.refresh());
  expect(world.engine.output("plugins", "status")).toBe("missing: gone/a.jar; changed: b.jar, large.jar");
  expect(succeeded(await up(files)).output).toMatch(/sending 3 file/);
  expect(Object.entries(files).every(([path, content]) => held()[path] === content)).toBe(true);
});

test("a repair from an edited source blames ignoreChanges on content", async () => {
  const frozen = (files) => [
    panel.folder("plugins", { source: relative("", source(files)) }, { ignoreChanges: ["content"] }),
  ];
  succeeded(await world.engine.up(frozen({ "a.jar": "old" })));
  write("a.jar", "damaged");
  succeeded(await world.engine.refresh());
  expect((await world.engine.up(frozen({ "a.jar": "new" }))).error).toMatch(/Take it out of ignoreChanges/);
  expect(held()).toEqual({ "a.jar": "damaged" });
});

test("a file and a folder can take each other's place, but not that of a plugin's data", async () => {
  succeeded(await up({ a: "file", "b/deep/x": "x" }));
  succeeded(await up({ "a/x": "x", b: "file" }));
  expect(held()).toEqual({ "a/x": "x", b: "file" });
  write("a/data", "precious");
  expect((await up({ a: "file" })).error).toMatch(/plugins\/a is a folder on the server/);
  expect(held()).toEqual({ "a/x": "x", "a/data": "precious", b: "file" });
});

test("a full disk leaves the old files, and no parts", async () => {
  succeeded(await up({ "a.jar": "old" }));
  world.sandbox.pebblehost.server.diskMb = 1;
  expect((await up({ "a.jar": "new", "b.jar": Buffer.alloc(2_000_000) })).error).toMatch(/disk is full/);
  expect(held()).toEqual({ "a.jar": "old" });
  succeeded(await up({ "a.jar": "old" }));
  await expectSettled(world, program({ "a.jar": "old" }));
});

test("after a kill at any call, going back or destroying leaves nothing of the new files", async () => {
  const { endpoint } = world.sandbox.pebblehost;
  const old = { "a.jar": "old", "b.jar": "b" };
  for (let skip = 0, killed = true; killed; skip++) {
    succeeded(await up(old));
    const saved = await world.engine.entries();
    endpoint.inject({ kind: "html503", skip, times: 999 });
    killed = (await up({ "a.jar": "new", "C/c.jar": "c" })).error !== undefined;
    endpoint.clearFaults();
    world.engine.state = saved;
    if (skip % 2 === 0) {
      succeeded(await world.engine.refresh());
      succeeded(await up(old));
      expect([skip, held()]).toEqual([skip, old]);
    }
    succeeded(await world.engine.destroy());
    expect([skip, filesUnder(world.sandbox, "plugins")]).toEqual([skip, {}]);
  }
});

test("a record that leads out of the folder deletes nothing", async () => {
  succeeded(await up({ "a.jar": "a" }));
  write(".pulumi-hostkit.json", JSON.stringify({ format: 1, files: [], folders: ["../world"] }));
  expect((await world.engine.destroy()).error).toMatch(/is damaged/);
  expect(held()).toEqual({ "a.jar": "a" });
});

test("what cannot be sent is refused in the preview", async () => {
  const preview = (args) => world.engine.preview([panel.folder("plugins", args)]);
  const large = source({ "pack.jar": "" });
  truncateSync(join(large, "pack.jar"), 100_000_001);
  await expect(preview({ source: large })).rejects.toThrow(/"pack.jar".*limit for a file is 100 MB/);
  await expect(preview({ source: join(large, "pack.jar") })).rejects.toThrow(/source must be a folder/);
  await expect(preview({ source: source({ "a.jar ": "" }) })).rejects.toThrow(/drops the space/);
  await expect(preview({ source: source({ a: "" }), path: "../x" })).rejects.toThrow(/path must lie inside/);
});
