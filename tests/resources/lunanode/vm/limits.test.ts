// What LunaNode offers only in part, and deletes that a VM stands in the way of.
import { ref, succeeded } from "../../../support/program";
import { actions, attachment, stepsOf, vm, volume } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);
const cloud = () => world.sandbox.lunanode;
const vms = () => [...cloud().state.vms.values()];
const group = stepsOf("lunanode:SecurityGroup", { region: "toronto" });
const network = stepsOf("lunanode:Network", { region: "toronto", subnet: "192.168.30.0/24" });

test("a plan that the region lacks is refused before a resize, and before a replacement deletes anything", async () => {
  succeeded(await up(vm("web", { name: "web" })));
  cloud().catalog.plans.get("88").regions = ["montreal"];
  cloud().endpoint.calls.length = 0;
  for (const more of [{}, { image: "Debian 12" }]) {
    expect((await up(vm("web", { name: "web", plan: "m.4", ...more }))).error).toMatch(
      /does not offer the plan m.4 in toronto, but in montreal.\ntoronto has: .*m.2, m.8/,
    );
  }
  expect(actions(cloud(), { writes: true })).toEqual([]);
});

test.each(["listed", "absent"] as const)(
  "of two groups with one name, drift is seen or said to be unseen (ids %s)",
  async (ids) => {
    cloud().dialect.vmGroupIds = ids;
    const program = [group("ours", { name: "web" }), vm("web", { securityGroupIds: [ref("ours")] })];
    succeeded(await up(...program));
    vms()[0].groupIds = [String(cloud().act("securitygroup/create", { region: "toronto", name: "web" }).group_id)];
    const { output } = succeeded(await world.engine.refresh());
    expect([await world.engine.preview(program), output.includes("a change to them is not seen")]).toEqual(
      ids === "listed" ? [["update web"], false] : [[], true],
    );
  },
);

test("a new VM takes virtio, a password and an affinity group, and an existing one is not replaced for them", async () => {
  const options = { volumeVirtio: true, setPassword: true, affinityGroup: "7b1c" };
  const program = (name, args = {}) => [
    volume(`${name}-disk`),
    vm(name, { image: undefined, bootVolumeId: ref(`${name}-disk`), ...args }),
  ];
  expect(succeeded(await up(...program("old", { volumeVirtio: false }))).output).toMatch(
    "give sshKeyIds or setPassword",
  );
  expect(await world.engine.preview(program("old"))).toEqual([]);
  const { output } = succeeded(await up(...program("old", options), ...program("new", options)));
  expect(output).toMatch("old: warning: setPassword does not change this VM");
  expect(vms()).toMatchObject([
    { volumeVirtio: false, password: undefined },
    { volumeVirtio: true, affinityGroup: "7b1c", password: world.engine.output("new", "password") ?? "none" },
  ]);
});

test.each([
  [
    group("held", { name: "held" }),
    { securityGroupIds: [ref("held")] },
    /group "held" is in use by the VM "web"[^]*securityGroupIds: \[\]/,
  ],
  [
    network("held", { name: "held" }),
    { networkId: ref("held") },
    /network "held" is in use by the VM "web"[^]*another networkId/,
  ],
  [volume("held", { name: "held" }), {}, /volume "held" .* is in use by the VM "web"[^]*remove its VolumeAttachment/],
])("a delete that a VM blocks stops soon, and names it and the edit (%#)", async (held, args, reason) => {
  const links = held.type.endsWith("Volume") ? [attachment("link", { vmId: ref("web"), volumeId: ref("held") })] : [];
  succeeded(await up(held, vm("web", { name: "web", ...args }), ...links));
  await world.engine.forget(["link"]);
  const started = Date.now();
  expect((await up(vm("web", { name: "web" }))).error).toMatch(reason);
  expect(Date.now() - started).toBeLessThan(30_000);
});

test("the edit that the refusal names frees the group", async () => {
  succeeded(await up(group("held"), vm("web", { securityGroupIds: [ref("held")] })));
  await up(vm("web"));
  succeeded(await up(vm("web", { securityGroupIds: [] })));
  expect([vms()[0].groupIds, cloud().leftovers().join()]).toEqual([[], expect.not.stringContaining("held")]);
});

test("a wait that is cut short by customTimeouts names the VM too, after LunaNode's own words", async () => {
  const group = stepsOf("lunanode:SecurityGroup")("held", { region: "toronto" }, { customTimeouts: { delete: "3s" } });
  succeeded(await world.engine.up([group, vm("web", { name: "web", securityGroupIds: [ref("held")] })]));
  expect((await world.engine.up([vm("web", { name: "web" })])).error).toMatch(
    /^Gave up after 3 s .*\nLunaNode says: "Security Group \S+ in use\."\n.* is in use by the VM "web"/,
  );
});

test("a wait for a VM that gives up has its status in LunaNode's words", async () => {
  const { error } = await world.engine.up([vm("web", {}, { customTimeouts: { create: "1ms" } })]);
  expect(error).toMatch(/^Gave up .*\nLunaNode gives its status as "\w+/);
});
