import { UNKNOWN } from "../../../provider/declaration/values";
import { storedCode } from "../../../provider/state/encoding";
import { ref, secret, succeeded } from "../../support/program";
import { actions, record, vm, volume, zone } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);
const preview = (...steps) => world.engine.preview(steps);
const luna = () => world.sandbox.lunanode;
const makeVolume = (label) => luna().act("volume/create", { region: "toronto", label, size: 10 }).volume_id as string;

describe("state", () => {
  test("the stored code is one fixed line", () => {
    expect(storedCode("lunanode:Vm")).toBe(
      'exports.handler = () => require("pulumi-hostkit/host").providerFor("lunanode:Vm");',
    );
  });

  test("a newer format is refused by every operation", async () => {
    succeeded(await up(volume("data")));
    (world.engine.state[0].outputs.__state as { format: number }).format = 2;
    for (const result of [await up(volume("data")), await world.engine.refresh(), await world.engine.destroy()]) {
      expect(result.error).toMatch(/saved by a newer pulumi-hostkit/);
    }
    expect(luna().state.volumes.size).toBe(1);
  });
});

describe("preview", () => {
  test("all problems come at once, without the network or any setting", async () => {
    world.engine.env = {};
    const { error } = await up(
      volume("data", { region: undefined, sizeGb: 1.5, sizegb: 3, image: "a", snapshotId: "1" }),
    );
    expect(error.split("\n")).toEqual([
      'there is no argument "sizegb". Did you mean "sizeGb"?',
      "region is required, and must be a string",
      "sizeGb must be a whole number",
      "snapshotId cannot be given together with image",
    ]);
  });

  test("unknown values pass, at any depth, while their neighbours are checked", async () => {
    expect(await preview(vm("web", { plan: UNKNOWN, floatingIp: UNKNOWN, sshKeyIds: ["1", UNKNOWN] }))).toEqual([
      "create web",
    ]);
    await expect(preview(vm("web", { sshKeyIds: [true, UNKNOWN] }))).rejects.toThrow(
      "sshKeyIds[0] must be a name or an id",
    );
  });

  test("an omitted argument is left as the vendor has it", async () => {
    succeeded(await up(vm("web", { state: "stopped" })));
    expect(await preview(vm("web", { region: " Toronto", plan: "M.2" }))).toEqual([]);
  });

  test("losing data needs consent", async () => {
    succeeded(await up(volume("data")));
    await expect(preview(volume("data", { region: "montreal" }))).rejects.toThrow(
      /Changing region replaces[^]*allowDataLoss/,
    );
    expect(await preview(volume("data", { region: "montreal", allowDataLoss: true }))).toEqual(["replace data"]);
  });

  test("so does falling with a resource that is deleted first", async () => {
    const program = (ttl) => [
      zone("zone", { ttl, allowDataLoss: true }),
      volume("data", { snapshotId: ref("zone", "nothing") }),
    ];
    succeeded(await up(...program(60)));
    expect((await up(...program(90))).error).toMatch(/the data in it would be lost/);
    expect(luna().state.volumes.size).toBe(1);
  });
});

describe("never twice, and never someone else's", () => {
  test("an object of the same identity stops the create, and the import line adopts it", async () => {
    const id = makeVolume("data");
    expect((await up(volume("data", { name: "data" }))).error).toContain(`{ import: "${id}" }`);
    expect(world.engine.state).toEqual([]);
    succeeded(await up(volume("data", { name: "data" }, { import: id })));
    expect(actions(luna(), { writes: true })).toEqual([]);
  });

  test("twins in one run make one object", async () => {
    expect((await world.engine.up([zone("a"), zone("b")], { parallel: true })).error).toMatch(/exists already/);
    expect(luna().state.zones.size).toBe(1);
  });

  test("when the search for a lost reply fails too, the error names the object", async () => {
    luna().endpoint.inject({
      kind: "lostReply",
      action: "vm/create",
      onStrike: () => luna().endpoint.inject({ kind: "html503", times: 99 }),
    });
    expect((await up(vm("web", { name: "web" }))).error).toMatch(
      /Vm \(region "toronto", name "web"\) may or may not have been created/,
    );
    expect(actions(luna(), { writes: true })).toEqual(["vm/create"]);
  });
});

describe("adoption", () => {
  test("keeps the name, converges the rest, and outlives the option", async () => {
    const id = makeVolume("theirs");
    succeeded(await up(volume("data", { sizeGb: 20, image: "Debian 12" }, { import: id })));
    expect(await preview(volume("data", { sizeGb: 20, image: "Debian 12" }))).toEqual([]);
    succeeded(await up(volume("data", { sizeGb: 30 })));
    expect(luna().state.volumes.get(id)).toMatchObject({ name: "theirs", sizeGb: 30 });
  });

  test("never replaces", async () => {
    const id = makeVolume("theirs");
    const moved = volume("data", { region: "montreal", allowDataLoss: true }, { import: id });
    expect((await up(moved)).error).toMatch(/not adopted: region is "toronto", not "montreal"/);
    expect(world.engine.state).toEqual([]);
    succeeded(await up(volume("data", {}, { import: id })));
    await expect(preview(moved)).rejects.toThrow(/never happens while it has the import option/);
    await expect(preview(volume("data", {}, { import: "999" }))).rejects.toThrow(/already manages/);
  });

  test("takes a zone by its name, and says when there is nothing", async () => {
    expect((await up(zone("zone", {}, { import: "example.com" }))).error).toMatch(/no LunaNode DnsZone with the id/);
    luna().act("dns2/zone-add", { name: "example.com", ttl: 60 });
    succeeded(await up(zone("zone", {}, { import: "example.com" })));
    expect(await preview(zone("zone", {}, { import: "example.com" }))).toEqual([]);
  });

  test("a renamed resource keeps its object, even when the run stops before its deletes", async () => {
    const id = makeVolume("theirs");
    succeeded(await up(volume("old", {}, { import: id })));
    expect((await up(volume("new", {}, { import: id }), volume("broken", { region: "nowhere" }))).error).toBeDefined();
    expect(succeeded(await up(volume("new", {}, { import: id }))).output).toMatch(/was not deleted/);
    expect([...luna().state.volumes.keys()]).toEqual([id]);
  });
});

describe("gone means proven gone", () => {
  test("another account's key makes neither refresh nor destroy forget anything", async () => {
    succeeded(await up(vm("web")));
    const { apiId, apiKey } = luna().addAccount();
    Object.assign(world.engine.env, { LUNANODE_API_ID: apiId, LUNANODE_API_KEY: apiKey });
    for (const result of [await world.engine.refresh(), await world.engine.destroy()]) {
      expect(result.error).toMatch(/settings have changed[^]*pulumi state delete/);
    }
    expect(world.engine.state).toHaveLength(1);
  });

  test.each(["html404", "html503", "truncatedJson"] as const)(
    "%s for ever is an error, and state stays",
    async (kind) => {
      succeeded(await up(volume("data")));
      luna().endpoint.inject({ kind, times: 99 });
      expect((await world.engine.refresh()).error).toMatch(
        /^LunaNode volume\/list failed: got .* instead of the API's answer/,
      );
      expect(world.engine.state).toHaveLength(1);
    },
  );

  test("deleting what is gone succeeds, and so does a child whose parent is", async () => {
    succeeded(await up(zone("zone"), record("www")));
    luna().act("dns2/zone-remove", { zone_id: world.engine.output("zone", "id") as string });
    succeeded(await world.engine.destroy());
    expect(world.engine.state).toEqual([]);
  });

  test("another object under the id is neither changed nor deleted", async () => {
    succeeded(await up(volume("data")));
    const [held] = luna().state.volumes.values();
    held.uuid = "another";
    for (const result of [await up(volume("data", { sizeGb: 20 })), await world.engine.destroy()]) {
      expect(result.error).toMatch(/is not the one in state/);
    }
    expect(held).toMatchObject({ sizeGb: 10, status: "available" });
  });
});

test("ignoreChanges leaves an argument alone when another is updated", async () => {
  succeeded(await up(volume("data", { name: "ours" })));
  const [held] = luna().state.volumes.values();
  held.name = "theirs";
  succeeded(await up(volume("data", { name: "ours", sizeGb: 20 }, { ignoreChanges: ["name"] })));
  expect(held).toMatchObject({ name: "theirs", sizeGb: 20 });
});

test("a value passed as a secret is masked in errors", async () => {
  const token = (name) => record(name, { type: "TXT", value: secret("hunter2-token") });
  const { error } = await up(zone("zone"), token("a"), token("b"));
  expect(error).toContain('value "[secret]"');
});

test("a long wait reports sparsely, under the resource's name, and ends", async () => {
  luna().holdBoots();
  const { output } = await up(vm("web", {}, { customTimeouts: { create: "90s" } }));
  expect(output.match(/^web: waiting for the VM to be ready/gm)).toHaveLength(3);
  expect(output).toMatch(/Gave up after \d\d s/);
});

test("a note of the wrong type in state stops the operation", async () => {
  succeeded(await up(vm("web")));
  world.engine.state[0].outputs.__memo = { ownIp: 7 };
  expect((await world.engine.destroy()).error).toMatch(/The note "ownIp" in the state of this lunanode.Vm is damaged/);
  expect(luna().state.vms.size).toBe(1);
});
