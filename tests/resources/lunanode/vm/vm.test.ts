import { ref, succeeded } from "../../../support/program";
import { actions, attachment, vm, volume } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { lunanodeState } from "../rows";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);
const state = () => lunanodeState(world.sandbox);
const vms = () => [...state().vms.values()];
const act = (action, params) => world.sandbox.lunanode.act(action, params);
const reserveIp = () => act("floating/add", { region: "toronto" }).ip as string;
const addImage = (id, name) =>
  world.sandbox.lunanode.catalog.images.set(id, {
    id,
    name,
    region: "toronto",
    status: "active",
    format: "qcow2",
    virtio: true,
    createdAt: 0,
  });

test("create returns when the VM is online, with its addresses and login", async () => {
  succeeded(await up(vm("web")));
  const [made] = vms();
  expect(made).toMatchObject({ status: "active", hostname: expect.stringMatching(/^web-[0-9a-f]{7}$/) });
  expect(world.engine.state[0].outputs).toMatchObject({
    ipv4: [...state().floatingIps.keys()][0],
    ipv6: made.ipv6,
    privateIp: made.privateIps[0],
    password: made.password,
    state: "running",
  });
});

test("an address that fails to attach is asked for again, once", async () => {
  world.sandbox.lunanode.failNextBoot("noFloatingIp");
  succeeded(await up(vm("web")));
  expect(actions(world.sandbox.lunanode, { writes: true })).toEqual(["vm/create", "vm/floatingip-add"]);
  expect([...state().floatingIps.keys()]).toEqual([world.engine.output("web", "ipv4")]);
});

test("a VM that fails to boot stays in state and can be destroyed", async () => {
  world.sandbox.lunanode.failNextBoot("error");
  expect((await up(vm("web"))).error).toMatch(/in the state ERROR/i);
  expect(world.engine.output("web", "id")).toBe(vms()[0].id);
  succeeded(await world.engine.destroy());
  expect(world.sandbox.lunanode.leftovers()).toEqual([]);
});

describe("images and plans", () => {
  test("the newest template of a name is picked, and a newer one replaces nothing", async () => {
    succeeded(await up(vm("web", { image: "ubuntu 22.04" })));
    expect(vms()[0].imageId).toBe("630902");
    addImage("700000", "Ubuntu 22.04 64-bit (template)");
    succeeded(await world.engine.refresh());
    for (const image of ["ubuntu 22.04", "Ubuntu 22.04 64-bit (template)", 630902]) {
      expect(await world.engine.preview([vm("web", { image, plan: 87 })])).toEqual([]);
    }
    expect(await world.engine.preview([vm("web", { image: "Ubuntu 24.04" })])).toEqual(["replace web"]);
  });

  test.each([
    [{ image: "Ubuntu" }, /several images[^]*Ubuntu 22.04 64-bit \(template\) \(id 630902\)[^]*Ubuntu 24.04/],
    [{ image: "Arch" }, /no image "Arch" in toronto. Choose from: Ubuntu/],
    [{ plan: "m2" }, /no plan "m2". Did you mean "m.2"/],
    [{ region: "tornto" }, /no region "tornto". Did you mean "toronto"/],
    [{ floatingIp: "192.0.2.1" }, /no floating IP 192.0.2.1/],
  ])("%j buys nothing", async (args, reason) => {
    expect((await up(vm("web", args))).error).toMatch(reason);
    expect(actions(world.sandbox.lunanode, { writes: true })).toEqual([]);
  });
});

describe("resizing", () => {
  test.each([
    [{}, "m.1s", /15 GB disk is smaller than the VM's 20 GB/],
    [{ image: "Debian 12 ISO" }, "m.4", /installed from an ISO/],
  ])("what would fail silently is refused before any change (%#)", async (args, plan, reason) => {
    succeeded(await up(vm("web", args)));
    expect((await up(vm("web", { ...args, plan, name: "renamed" }))).error).toMatch(reason);
    expect(actions(world.sandbox.lunanode, { writes: true })).toEqual(["vm/create"]);
  });

  test("a resize that does not happen fails, and the next run tries again", async () => {
    succeeded(await up(vm("web")));
    world.sandbox.lunanode.failNextResize();
    const resized = vm("web", { plan: "m.4" }, { customTimeouts: { update: "60s" } });
    expect((await up(resized)).error).toMatch(/waiting for the resize to m.4[^]*e-mail/);
    expect(world.engine.output("web", "plan")).toBe("m.2");
    succeeded(await up(resized));
    expect(vms()[0].planId).toBe("88");
  });

  test("a shelved VM is resized and shelved again", async () => {
    succeeded(await up(vm("web", { state: "shelved" })));
    succeeded(await up(vm("web", { plan: "m.4" })));
    expect(vms()[0]).toMatchObject({ planId: "88", status: "shelved_offloaded" });
  });
});

test("a VM joins its new groups before it leaves the old", async () => {
  const [a, b] = ["a", "b"].map((name) => act("securitygroup/create", { region: "toronto", name }).group_id);
  succeeded(await up(vm("web", { securityGroupIds: [a] })));
  succeeded(await up(vm("web", { securityGroupIds: [b, b] })));
  expect(vms()[0].groupIds).toEqual([b]);
  expect(actions(world.sandbox.lunanode, { writes: true }).slice(1)).toEqual([
    "vm/securitygroup-add",
    "vm/securitygroup-remove",
  ]);
});

describe("a floating IP that the user supplied", () => {
  test("survives the VM's replacement and deletion", async () => {
    const floatingIp = reserveIp();
    succeeded(await up(vm("web", { floatingIp })));
    succeeded(await up(vm("web", { floatingIp, image: "Debian 12" })));
    expect(state().floatingIps.get(floatingIp).vmId).toBe(vms()[0].id);
    succeeded(await world.engine.destroy());
    expect(world.sandbox.lunanode.leftovers()).toEqual([`floatingIps ${floatingIp}`]);
  });

  test("survives a VM that never finished booting", async () => {
    const floatingIp = reserveIp();
    world.sandbox.lunanode.holdBoots();
    expect((await up(vm("web", { floatingIp }))).error).toMatch(/Gave up/);
    await world.engine.destroy();
    world.sandbox.lunanode.releaseBoots();
    succeeded(await world.engine.destroy());
    expect(world.sandbox.lunanode.leftovers()).toEqual([`floatingIps ${floatingIp}`]);
  });

  test("takes the place of the VM's own, which is released, and of an earlier one, which is kept", async () => {
    const [first, second] = [reserveIp(), reserveIp()];
    for (const floatingIp of [undefined, first, second]) succeeded(await up(vm("web", { floatingIp })));
    expect(world.engine.output("web", "ipv4")).toBe(second);
    expect([...state().floatingIps.keys()]).toEqual([first, second]);
  });

  test("may be the address that the VM came with", async () => {
    succeeded(await up(vm("web")));
    const floatingIp = world.engine.output("web", "ipv4");
    succeeded(await up(vm("web", { floatingIp })));
    succeeded(await world.engine.destroy());
    expect(world.sandbox.lunanode.leftovers()).toEqual([`floatingIps ${floatingIp}`]);
  });
});

describe("volumes", () => {
  const attach = (name) => attachment(`${name}-on-web`, { vmId: ref("web"), volumeId: ref(name) });

  test("several attach to one VM at once, and move to its replacement", async () => {
    const names = ["a", "b", "c", "d"];
    const disks = names.map((name) => volume(name));
    succeeded(await up(vm("web"), ...disks));
    succeeded(await world.engine.up([vm("web"), ...disks, ...names.map(attach)], { parallel: true }));
    const before = [...state().volumes.keys()];
    succeeded(await up(vm("web", { image: "Debian 12" }), ...disks, ...names.map(attach)));
    expect([...state().volumes.values()].map(({ id, vmId }) => [id, vmId])).toEqual(
      before.map((id) => [id, vms()[0].id]),
    );
  });

  test("a VM boots from one, which outlives it", async () => {
    const root = volume("root", { image: "Debian 12" });
    const boot = (args = {}) => vm("web", { image: undefined, bootVolumeId: ref("root"), ...args });
    succeeded(await up(root, boot()));
    const keyId = act("sshkey/add", { label: "k", sshkey: "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIA" }).key_id;
    succeeded(await up(root, boot({ sshKeyIds: [keyId] })));
    expect(vms()).toMatchObject([{ bootVolumeId: world.engine.output("root", "id"), keyIds: [keyId] }]);
    succeeded(await world.engine.destroy());
    expect(state().volumes.size).toBe(0);
  });

  test("shrinking is refused in preview, also after it grew outside Pulumi", async () => {
    succeeded(await up(volume("data")));
    await expect(world.engine.preview([volume("data", { sizeGb: 5 })])).rejects.toThrow("cannot shrink from 10 to 5");
    act("volume/extend", { volume_id: world.engine.output("data", "id"), size: 30 });
    expect((await up(volume("data", { sizeGb: 20 }))).error).toMatch("cannot shrink from 30 to 20");
    succeeded(await world.engine.refresh());
    expect(world.engine.output("data", "sizeGb")).toBe(30);
  });

  test("one that someone else attached is neither detached nor deleted", async () => {
    succeeded(await up(vm("web"), volume("data")));
    act("volume/attach", { volume_id: world.engine.output("data", "id"), vm_id: vms()[0].id, target: "auto" });
    expect((await up(vm("web"))).error).toMatch(/is in use by the VM "web-/);
    expect((await up(vm("web"), volume("data", { sizeGb: 20 }))).error).toMatch(/may not grow an attached volume/);
    expect([...state().volumes.values()]).toMatchObject([{ status: "in-use", sizeGb: 10 }]);
  });
});
