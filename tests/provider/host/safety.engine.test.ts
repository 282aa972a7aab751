import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { lunanodeState } from "../../resources/lunanode/rows";
import { secret, succeeded } from "../../support/program";
import { realWorldForEachTest } from "../../support/real-engine";
import { actions, record, vm, volume, zone } from "../../support/steps";

const world = realWorldForEachTest();
const state = () => lunanodeState(world.sandbox);
const creates = () => actions(world.sandbox.lunanode).filter((action) => action === "vm/create");

test("two accounts share a stack, a key changes, and no secret is ever in clear", async () => {
  const { lunanode } = world.sandbox;
  const second = lunanode.addAccount();
  const engine = await world.start({}, { LUNANODE_BASE_URL: world.sandbox.env.LUNANODE_BASE_URL, HOSTKIT_DEBUG: "1" });
  const useKey = ({ apiId, apiKey }) =>
    engine.stack.must([
      "config",
      "set-all",
      "--secret",
      `lunanode:apiId=${apiId}`,
      "--secret",
      `lunanode:apiKey=${apiKey}`,
    ]);
  const program = [
    { name: "second", type: "lunanode:Provider", args: { apiId: second.apiId, apiKey: second.apiKey } },
    vm("mine"),
    vm("theirs", {}, { provider: "second" }),
    zone("zone"),
    record("token", { type: "TXT", value: secret("a-secret-token") }, { dependsOn: ["zone"] }),
  ];
  await useKey(lunanode);
  const { output } = succeeded(await engine.up(program));
  expect([state().vms.size, second.state.vms.size]).toEqual([1, 1]);

  const newKey = lunanode.addKey();
  lunanode.revokeKey();
  await useKey(newKey);
  expect((await engine.refresh()).error).toMatch(/authentication failure[^]*--run-program/);
  succeeded(await engine.up(program, "--refresh", "--run-program"));
  expect(creates()).toHaveLength(2);

  const passwords = [...state().vms.values(), ...second.state.vms.values()].map(({ password }) => password);
  const keys = [lunanode, second, newKey].map(({ apiKey }) => apiKey.slice(0, 64));
  const visible = output + (await engine.exported());
  expect(visible).toContain("hostkit: LunaNode vm/create");
  for (const value of [...passwords, ...keys, "a-secret-token"]) expect(visible).not.toContain(value);

  succeeded(await engine.destroy());
  expect([...lunanode.leftovers(), ...lunanode.leftovers(second.state)]).toEqual([]);
});

test("a boot that times out is saved, and the next up finishes it", async () => {
  const engine = await world.start();
  const program = [vm("web", { state: "stopped" }, { customTimeouts: { create: "2s" } })];
  world.sandbox.lunanode.holdBoots();
  const { error } = await engine.up(program);
  expect(error).toMatch(/Gave up after \d s of waiting for the VM to be ready/);
  expect(error).not.toMatch(/\n\s+at /);
  expect(await engine.exported()).not.toContain("imageId");

  world.sandbox.lunanode.releaseBoots();
  succeeded(await engine.up(program));
  const [made] = state().vms.values();
  expect(await engine.entries()).toMatchObject([
    { id: made.id, unfinished: false, outputs: { password: made.password } },
  ]);
  expect([made.status, creates().length]).toEqual(["shutoff", 1]);
});

test("after a hard kill during create, the rerun makes no second VM", async () => {
  const engine = await world.start();
  world.sandbox.lunanode.endpoint.inject({ kind: "stall", action: "vm/create", onStrike: () => engine.stack.kill() });
  const program = (opts?) => [zone("zone"), vm("web", {}, { parent: "zone", ...opts })];
  const ids = async () => (await engine.entries()).filter(({ name }) => name === "web").map(({ id }) => id);
  expect((await engine.up(program())).error).toBeDefined();
  expect(await ids()).toEqual([]);

  // A killed engine leaves its own lock on the stack.
  await engine.stack.must(["cancel", "--yes"]);
  const { error } = await engine.up(program(), "--refresh");
  expect(error).toMatch(/was made by a run that was cut short/);
  succeeded(await engine.up(program({ import: /import: "(.*)"/.exec(error)[1] })));
  expect(await ids()).toEqual([...state().vms.keys()]);
  expect(creates()).toHaveLength(1);
});

test("renaming an imported resource, aliases and the other standard options keep their objects", async () => {
  const engine = await world.start();
  const id = world.sandbox.lunanode.act("volume/create", { region: "toronto", label: "theirs", size: 10 }).volume_id;
  const guarded = volume("guarded", {}, { protect: true });
  succeeded(
    await engine.up([
      volume("old", {}, { import: id }),
      volume("before"),
      volume("kept", {}, { retainOnDelete: true }),
      guarded,
    ]),
  );
  const before = structuredClone([...state().volumes.values()]);

  const renamed = [volume("new", {}, { import: id }), volume("after", {}, { aliases: [{ name: "before" }] })];
  succeeded(
    await engine.up([...renamed, volume("guarded", { sizeGb: 99 }, { protect: true, ignoreChanges: ["sizeGb"] })]),
  );
  expect((await engine.entries()).map(({ name }) => name).sort()).toEqual(["after", "guarded", "new"]);
  expect([...state().volumes.values()]).toEqual(before);
});

test("a preview shows every mistake and refuses to lose data", async () => {
  const engine = await world.start();
  succeeded(await engine.up([volume("data")]));
  const calls = world.sandbox.lunanode.endpoint.calls.length;
  await expect(engine.preview([volume("data", { sizeGB: 1, sizeGb: 0 })])).rejects.toThrow(
    /Did you mean[^]*sizeGb must be more than 0/,
  );
  await expect(engine.preview([volume("data", { region: "montreal" })])).rejects.toThrow(/allowDataLoss/);
  expect(world.sandbox.lunanode.endpoint.calls).toHaveLength(calls);
});

test("Type.get and the look-ups read, in either account", async () => {
  const { lunanode } = world.sandbox;
  const second = lunanode.addAccount();
  second.state.credit = 12.5;
  const { vm_id } = lunanode.act("vm/create", { hostname: "theirs", plan_id: "m.2", image_id: 630903 });
  const engine = await world.start({
    "index.js": `
      const { lunanode } = require("pulumi-hostkit");
      const provider = new lunanode.Provider("second", ${JSON.stringify({ apiId: second.apiId, apiKey: second.apiKey })});
      const vm = lunanode.Vm.get("theirs", "${vm_id}");
      exports.vm = { name: vm.name, plan: vm.plan, password: vm.password };
      exports.image = lunanode.getImageOutput({ name: "Debian 12", region: vm.region }, { provider }).id;
      exports.plan = lunanode.getPlan({ name: "m.4" });
      exports.regions = lunanode.getRegions();
      exports.credit = lunanode.getCredit({ provider });`,
  });
  succeeded(await engine.up());
  expect(JSON.parse((await engine.stack.must(["stack", "output", "--json"])).stdout)).toMatchObject({
    vm: { name: "theirs", plan: "m.2", password: "[secret]" },
    image: "630904",
    plan: { id: "88", monthlyUsd: 14 },
    regions: expect.arrayContaining([{ name: "toronto", location: "Toronto, Canada" }]),
    credit: 12.5,
  });
  succeeded(await engine.destroy());
  expect(actions(lunanode, { writes: true })).toEqual([]);
});

test("a namesake under another parent, which is still being made, is not taken for a killed create", async () => {
  const engine = await world.start({
    "index.js": `
      const pulumi = require("@pulumi/pulumi");
      const { lunanode } = require("pulumi-hostkit");
      const { existsSync } = require("node:fs");
      const web = (kind) => new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Debian 12" }, {
        parent: new pulumi.ComponentResource("test:index:" + kind, kind),
        customTimeouts: { create: "30s" },
      });
      web("Shop");
      const later = () => (existsSync("first") ? web("Blog") : setTimeout(later, 50));
      later();`,
  });
  const { lunanode } = world.sandbox;
  lunanode.holdBoots();
  const watcher = setInterval(() => {
    if (creates().length === 1) writeFileSync(join(engine.stack.project, "first"), "");
    if (creates().length === 2) lunanode.releaseBoots();
  }, 50);
  succeeded(await engine.up().finally(() => clearInterval(watcher)));
  expect(state().vms.size).toBe(2);
});
