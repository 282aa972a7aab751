// A name is no proof of ownership. Every stand-in engine here has one stack name, and so one seed for its names.
import { deployment, site, sourceMaker, visit } from "../../support/baota";
import { succeeded } from "../../support/program";
import { StandInEngine } from "../../support/stand-in-engine";
import { actions, record, stepsOf, vm, volume, zone } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const source = sourceMaker();
const up = (...steps) => world.engine.up(steps);
const luna = () => world.sandbox.lunanode;
const volumes = () => [...luna().state.volumes.keys()];
const anotherStack = () => new StandInEngine(world.sandbox.env);
const importLine = (error) => ({ import: /\{ import: "(.*)" \}/.exec(error)[1] });

describe("a generated name", () => {
  test("leads another stack to an object of its own, whose destroy leaves the first alone", async () => {
    succeeded(await up(volume("data")));
    const [first] = volumes();
    const other = anotherStack();
    expect(succeeded(await other.up([volume("data")])).output).toMatch(/is not in this stack, so it is left alone/);
    expect(other.output("data", "name")).toMatch(/^data-[0-9a-f]{7}$/);
    succeeded(await other.destroy());
    expect(volumes()).toEqual([first]);
  });

  test("is new after --replace, and so is the object", async () => {
    succeeded(await up(volume("data")));
    const [first] = volumes();
    world.engine.replacing = ["data"];
    expect(succeeded(await up(volume("data"))).output).toBe("");
    expect(volumes()).toEqual([expect.not.stringMatching(first)]);
  });

  test("stays when it is written out, and when that is taken out again", async () => {
    succeeded(await up(volume("data")));
    const name = world.engine.output("data", "name");
    for (const args of [{ name }, {}, { sizeGb: 20 }]) succeeded(await up(volume("data", args)));
    expect([...luna().state.volumes.values()]).toMatchObject([{ name, sizeGb: 20 }]);
  });

  test("of a create that is pending stops the rerun, even with other arguments, until it is adopted", async () => {
    succeeded(await up(vm("web")));
    world.engine.pendingCreates = [...world.engine.state];
    await world.engine.forget(["web"]);
    const { error } = await up(vm("web", { image: "Debian 12" }));
    expect(error).toMatch(/was made by a run that was cut short[^]*give this resource a name/);
    succeeded(await up(vm("web", {}, importLine(error))));
    expect(actions(luna(), { writes: true })).toEqual(["vm/create"]);
  });

  test("stops the run where the stack's state cannot be read, but not for another stack's or its predecessor's", async () => {
    const blind = (name) =>
      Object.assign(new StandInEngine(world.sandbox.env, [], name), { exportError: "no backend" });
    const first = blind("dev");
    succeeded(await first.up([vm("web")]));
    succeeded(await first.up([vm("web", { image: "Debian 12" })]));
    succeeded(await blind("prod").up([vm("web")]));
    expect((await blind("dev").up([vm("web")])).error).toMatch(/cannot be read to tell \(no backend\)[^]*import:/);
    expect(luna().state.vms.size).toBe(2);
  });
});

describe.each([
  ["was made", "lostReply"],
  ["was not made", "reset"],
] as const)("a VM whose reply and search were both lost, and that %s", (_outcome, kind) => {
  beforeEach(async () => {
    const onStrike = () => luna().endpoint.inject({ kind: "html503", times: 99 });
    luna().endpoint.inject({ kind, action: "vm/create", onStrike });
    expect((await up(vm("web"))).error).toMatch(/may or may not have been created/);
    luna().endpoint.clearFaults();
  });

  test.each(["up", "refresh and up", "up with another image"])("is there once after %s", async (road) => {
    if (road.startsWith("refresh")) succeeded(await world.engine.refresh());
    const step = vm("web", road.includes("image") ? { image: "Debian 12" } : {});
    succeeded(await up(step));
    luna().settle();
    expect(world.engine.state.map(({ id }) => id)).toEqual([...luna().state.vms.keys()]);
    expect(await world.engine.preview([step])).toEqual([]);
    const bought = actions(luna()).filter((action) => action === "vm/create").length;
    expect(bought).toBe(kind === "lostReply" && !road.includes("image") ? 1 : 2);
  });

  test("is gone after destroy", async () => {
    succeeded(await world.engine.destroy());
    expect(luna().leftovers()).toEqual([]);
  });
});

test("a given name that is taken stops with the import line and the way to another", async () => {
  succeeded(await up(zone("zone"), record("www"), volume("data", { name: "data" })));
  expect((await anotherStack().up([volume("data", { name: "data" })])).error).toMatch(
    /import: "\d+"[^]*another name\./,
  );
  expect((await anotherStack().up([record("www")])).error).toMatch(/import: "[^]*another name or type or value\./);
});

describe("two resources of one program", () => {
  test.each([false, true])("cannot adopt one object (in parallel: %s)", async (parallel) => {
    const id = luna().act("volume/create", { region: "toronto", label: "theirs", size: 10 }).volume_id;
    const both = ["a", "b"].map((name) => volume(name, {}, { import: id }));
    expect((await world.engine.up(both, { parallel })).error).toMatch(/is managed by the resource "a" already/);
    expect(world.engine.state.map(({ name }) => name)).toEqual(["a"]);
  });

  test("that hold one already are warned of", async () => {
    succeeded(await up(volume("a")));
    const adopter = volume("b", {}, { import: volumes()[0] });
    expect(succeeded(await up(adopter, volume("a"))).output).toMatch(/a: warning: "b" manages \d+ too/);
  });

  test("can share a server's settings, but not one setting", async () => {
    const settings = stepsOf("pebblehost:ServerSettings", { server: "1a2b3c4d" });
    const both = [settings("name", { name: "Ours" }), settings("zone", { timeZone: "Europe/London" })];
    succeeded(await up(...both));
    expect((await up(...both, settings("again", { name: "Theirs" }))).error).toMatch(/the resource "name" already/);
    succeeded(await up(both[1]));
    expect(world.sandbox.pebblehost.server.name).toBe("Survival");
  });
});

test("a setting that is renamed without an alias still goes back to its first value", async () => {
  const settings = stepsOf("pebblehost:ServerSettings", { server: "1a2b3c4d" });
  succeeded(await up(settings("before", { name: "Ours" })));
  succeeded(await up(settings("after", { name: "Still ours" })));
  expect(world.sandbox.pebblehost.server.name).toBe("Still ours");
  succeeded(await world.engine.destroy());
  expect(world.sandbox.pebblehost.server.name).toBe("Survival");
});

test.each([undefined, true])(
  "--replace keeps an adopted object and says so (deleteBeforeReplace: %s)",
  async (first) => {
    const id = luna().act("volume/create", { region: "toronto", label: "theirs", size: 10 }).volume_id;
    const step = volume("data", {}, { import: id, deleteBeforeReplace: first });
    succeeded(await up(step));
    world.engine.replacing = ["data"];
    expect(succeeded(await up(step)).output).toMatch(/was not replaced, because the resource has the import option/);
    expect(volumes()).toEqual([id]);
  },
);

test("--replace with deleteBeforeReplace is rehearsed too", async () => {
  succeeded(await up(vm("web")));
  world.engine.replacing = ["web"];
  expect((await up(vm("web", { image: "Debain" }, { deleteBeforeReplace: true }))).error).toMatch(
    /Nothing was deleted/,
  );
  expect(actions(luna(), { writes: true })).toEqual(["vm/create"]);
});

test("a record that was deleted is not mistaken for another that has its next value", async () => {
  succeeded(await up(zone("zone"), record("ours"), record("theirs", { value: "203.0.113.2" })));
  const [zone_id, record_id] = String(world.engine.output("ours", "id")).split("/");
  await world.engine.forget(["theirs"]);
  luna().act("dns2/record-remove", { zone_id, record_id });
  expect((await up(zone("zone"), record("ours", { value: "203.0.113.2" }))).error).toMatch(/deleted outside Pulumi/);
});

describe("a site's deployment", () => {
  const release = (text, opts?, args?) => deployment("app", { source: source({ "index.html": text }), ...args }, opts);
  const page = async () => (await visit(world.sandbox)).text;

  test.each(["releases", "inPlace"])("is only taken over by adoption (%s)", async (strategy) => {
    succeeded(await up(site("site"), release("prod", {}, { strategy })));
    const other = anotherStack();
    const { error } = await other.up([release("dev")]);
    expect([await page(), other.state]).toEqual(["prod", []]);
    succeeded(await other.up([release("dev", importLine(error), { strategy })]));
    expect(await page()).toBe("dev");
  });

  test("is neither changed nor taken down by a resource whose own first one failed", async () => {
    succeeded(await up(site("site")));
    const other = anotherStack();
    const broken = release("dev", {}, { healthCheck: { contains: "nowhere" } });
    expect((await other.up([broken])).error).toBeDefined();
    succeeded(await up(site("site"), release("prod")));
    expect((await other.up([release("dev")])).error).toMatch(/has a deployment already/);
    succeeded(await other.destroy());
    expect(await page()).toBe("prod");
  });
});
