// The options and settings that the engine leaves to us. The engine tests beside this have them too.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { portablePath } from "../../../provider/bundle/portable-path";
import { stepsOf as stepsOfPath } from "../../../provider/plan/paths";
import { namingOf } from "../../../provider/program/autonaming";
import { carried } from "../../../provider/program/lowering";
import { deployment, site, sourceMaker, visit } from "../../support/baota";
import { succeeded } from "../../support/program";
import { actions, stepsOf, vm, volume } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const source = sourceMaker();
const up = (...steps) => world.engine.up(steps);
const preview = (...steps) => world.engine.preview(steps);

describe.each(["source", "content"])("ignoreChanges on a deployment's %s", (ignored) => {
  let folder;
  const program = (args = {}) => [
    site("site"),
    deployment("app", { source: folder, ...args }, { ignoreChanges: [ignored] }),
  ];
  beforeEach(async () => {
    folder = source({ "index.html": "one" });
    succeeded(await up(...program()));
    writeFileSync(join(folder, "index.html"), "two");
  });

  test("deploys nothing, even with another edit or without the folder", async () => {
    expect(await preview(...program())).toEqual([]);
    rmSync(folder, { recursive: true });
    succeeded(await up(...program({ healthCheck: { contains: "one" }, keepReleases: 3 })));
    expect((await visit(world.sandbox)).text).toBe("one");
  });

  test("repairs the release that is live", async () => {
    const { release } = world.engine.state[1].outputs;
    world.sandbox.baota.writeFile(`/www/wwwroot/shop.example.com/releases/${release}/index.html`, "damaged");
    succeeded(await world.engine.refresh());
    succeeded(await up(...program()));
    expect((await visit(world.sandbox)).text).toBe("one");
  });

  test("never lets the edit out with a change that needs a new release", async () => {
    const rotated = program({ files: { ".env": "A=1" } });
    await expect(preview(...rotated)).rejects.toThrow(/source is in ignoreChanges[^]*needs a new release/);
    writeFileSync(join(folder, "index.html"), "one");
    succeeded(await up(...rotated));
    expect(world.engine.output("app", "previousRelease")).toMatch(/^[0-9a-f]{12}$/);
    expect((await visit(world.sandbox)).text).toBe("one");
  });
});

describe("replaceOnChanges", () => {
  const schedule = stepsOf("pebblehost:Schedule", { server: "1a2b3c4d", cron: "@daily" });

  test("gives a new object for the argument that it names, and only for that", async () => {
    const step = (args) => vm("web", args, { replaceOnChanges: ["plan"] });
    succeeded(await up(step({})));
    expect(await preview(step({ state: "stopped", plan: "M.2" }))).toEqual(["update web"]);
    const first = world.engine.output("web", "id");
    succeeded(await up(step({ plan: "m.4" })));
    expect(world.engine.output("web", "id")).not.toBe(first);
    expect(actions(world.sandbox.lunanode)).not.toContain("vm/resize");
  });

  test("follows a path into a list, and deletes first where the name stays", async () => {
    const step = (task) =>
      schedule("s", { name: "nightly", tasks: [task] }, { replaceOnChanges: ["tasks[*].command"] });
    succeeded(await up(step({ command: "a" })));
    expect(await preview(step({ command: "a", delaySeconds: 5 }))).toEqual(["update s"]);
    expect(await preview(step({ command: "b" }))).toEqual(["replace s"]);
    succeeded(await up(step({ command: "b" })));
  });

  test("needs consent where it loses data", async () => {
    const step = (args) => volume("data", args, { replaceOnChanges: ["sizeGb"] });
    succeeded(await up(step({})));
    await expect(preview(step({ sizeGb: 5 }))).rejects.toThrow(/Changing sizeGb replaces[^]*allowDataLoss/);
    expect(await preview(step({ sizeGb: 5, allowDataLoss: true }))).toEqual(["replace data"]);
  });
});

describe("pulumi:autonaming", () => {
  test.each([
    [{}, undefined],
    [{ mode: "verbatim" }, { pattern: "${name}" }],
    [{ mode: "disabled", providers: { aws: { mode: "default" } } }, "disabled"],
    [{ mode: "disabled", providers: { "pulumi-nodejs": { mode: "default" } } }, undefined],
    [{ pattern: "${project}-${config.team.name}-${name}-${hex(4)}" }, { pattern: "project-ops-${name}-${hex(4)}" }],
    [{ mode: "verbatim", providers: { lunanode: { resources: { "lunanode:Vm": { mode: "disabled" } } } } }, "disabled"],
    [
      { providers: { "pulumi-nodejs": { resources: { "pulumi-nodejs:dynamic/lunanode:Vm": { pattern: "x" } } } } },
      { pattern: "x" },
    ],
  ])("%j gives %j", (section, naming) => {
    pulumi.runtime.setAllConfig({ "pulumi:autonaming": JSON.stringify(section), "project:team": '{"name":"ops"}' });
    expect(namingOf("lunanode:Vm", "lunanode")).toEqual(naming);
  });

  test.each([
    ["${name}", /^My \$& data$/],
    ["${name}.${hex(3)}${num(2)}${string(2)}${alphanum(1)}", /^My \$& data\.[0-9a-f]{3}\d\d[a-z]{2}[a-z\d]$/],
    ["${uuid}", /^[0-9a-f-]{36}$/],
  ])("the pattern %s names a new object, and leaves an old one", async (pattern, form) => {
    succeeded(await up(volume("old")));
    const old = world.engine.output("old", "name");
    world.engine.autonaming = { pattern };
    succeeded(await up(volume("old"), volume("My $& data")));
    expect([...world.sandbox.lunanode.state.volumes.values()].map(({ name }) => name)).toEqual([
      old,
      expect.stringMatching(form),
    ]);
    expect(await preview(volume("old"), volume("My $& data"))).toEqual([]);
  });

  test("a name that the vendor would not take is refused in the preview", async () => {
    world.engine.autonaming = { pattern: "${hex(65)}" };
    await expect(preview(volume("data"))).rejects.toThrow(/pulumi:autonaming gives .* at most 64 characters/);
  });
});

test.each([
  ["baota:Deployment", { files: new Map([[".env", "A=1"]]) }, "files is a Map"],
  ["lunanode:Vm", { sshKeyIds: new Set(["1"]) }, "sshKeyIds is a Set"],
  ["lunanode:Vm", { sshKeyIds: [1n] }, "sshKeyIds[0] is a bigint"],
  ["lunanode:Vm", { name: () => "web" }, "name is a function"],
  ["lunanode:Vm", { state: ["stopped"] }, "state must be one of"],
  ["baota:Deployment", { healthCheck: new URL("https://example.com/up") }, "healthCheck is a URL"],
  ["baota:Deployment", { files: { "a.txt": Buffer.from([0xff]) } }, "files.a.txt is a Buffer that is not UTF-8"],
  ["baota:Site", { remark: "😀".slice(0, 1) }, "remark is text with half a character"],
  ["baota:Site", { php: 8.1 }, "php must be a string"],
  ["pebblehost:Variable", { value: 2 ** 60 }, "value is a number that JavaScript cannot write exactly"],
])("%s refuses a value that would lose something: %#", async (type, args, problem) => {
  expect((await up(stepsOf(type)("x", carried(args) as Record<string, unknown>))).error).toContain(problem);
});

test("dates and buffers of text are carried at any depth", () => {
  expect(carried({ at: [new Date(0)], text: Buffer.from("é") })).toEqual({
    at: ["1970-01-01T00:00:00.000Z"],
    text: "é",
  });
});

test.each([
  ["./dist/", "dist"],
  ["../app/dist", "../app/dist"],
  [join(process.cwd(), "site", "dist"), "site/dist"],
  [process.cwd(), "."],
  [join(process.cwd(), "..", "home", "dist"), ".../dist"],
])("state holds the path %s as %s", (path, stored) => {
  expect([portablePath(path), portablePath(stored)]).toEqual([stored, stored]);
});

test.each([
  ["tasks[0].command", ["tasks", "0", "command"]],
  ['files["a.b\\"c"]', ["files", 'a.b"c']],
  ['["source"]', ["source"]],
])("the property path %s has the steps %j", (path, steps) => expect(stepsOfPath(path)).toEqual(steps));
