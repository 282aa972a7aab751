import { sshPublicKey, withoutPrivateKey } from "../../../provider/text/ssh-key";
import { ref, succeeded } from "../../support/program";
import { actions, stepsOf, vm } from "../../support/steps";
import { worldForEachTest } from "../../support/world";
import { lunanodeState, publicKey } from "./rows";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);
const state = () => lunanodeState(world.sandbox);
const toronto = { region: "toronto" };
const [sshKey, script, check] = ["SshKey", "StartupScript", "MonitorCheck"].map((type) => stepsOf(`lunanode:${type}`));
const [address, image, network] = ["FloatingIp", "Image", "Network"].map((type) =>
  stepsOf(`lunanode:${type}`, toronto),
);

describe("a public key", () => {
  const key = publicKey(9);
  const [type, body] = key.split(" ");

  test.each([
    ["saved by Notepad", `\uFEFF${key} me@pc\r\n`],
    ["wrapped by a terminal", `${type}\t${body.slice(0, 32)}\n  ${body.slice(32)} me@pc`],
    [
      "saved by PuTTYgen",
      `---- BEGIN SSH2 PUBLIC KEY ----\r\nComment: "me@\\\r\npc"\r\n${body.slice(0, 64)}\r\n${body.slice(64)}\r\n---- END SSH2 PUBLIC KEY ----\r\n`,
    ],
  ])("is read when %s", (_how, text) => expect(sshPublicKey(text)).toBe(`${key} me@pc`));

  test.each([
    ["~/.ssh/id_ed25519.pub", /not its file's name/],
    [key.slice(0, -8), /cut short/],
    [`ssh-rsa ${body}`, /damaged/],
    [`${key}\n${publicKey(1)}`, /several keys/],
  ])("is refused as %p", (text, reason) => expect(() => sshPublicKey(text)).toThrow(reason));

  test("is not a private one, which never reaches the engine", () => {
    const sent = withoutPrivateKey("-----BEGIN OPENSSH PRIVATE KEY-----\nb3BlbnNzaC1rZXk\n") as string;
    expect(sent).not.toContain("b3Bl");
    expect(() => sshPublicKey(sent)).toThrow(/is a private key/);
  });
});

test("a VM gets its key, script, network and address, and neither a comment nor a script's edit replaces it", async () => {
  const program = (comment, content) => [
    sshKey("me", { publicKey: `${publicKey(1)} ${comment}` }),
    script("setup", { content }),
    network("inside", { subnet: "10.0.7.0/24" }),
    address("public"),
    vm("web", {
      sshKeyIds: [ref("me")],
      startupScriptIds: [ref("setup")],
      networkId: ref("inside"),
      floatingIp: ref("public", "ip"),
    }),
  ];
  succeeded(await up(...program("old", "echo 1")));
  const id = (name) => world.engine.output(name, "id");
  expect(state().vms.get(id("web"))).toMatchObject({
    keyIds: [id("me")],
    scriptIds: [id("setup")],
    privateIps: ["10.0.7.2"],
  });
  expect(world.engine.output("web", "ipv4")).toBe(id("public"));
  expect(await world.engine.preview(program("new", "echo 2"))).toEqual(["update setup"]);
  succeeded(await world.engine.destroy());
  expect(world.sandbox.lunanode.leftovers()).toEqual([]);
});

test("an address that a VM still uses is not released", async () => {
  succeeded(await up(address("public"), vm("web", { floatingIp: ref("public", "ip") })));
  expect((await up(vm("web"))).error).toMatch(/detached from web-\w+[^]*It was not released/);
  expect(state().floatingIps.size).toBe(1);
});

test("after a lost reply, the address of a VM made meanwhile is not taken for the reserved one", async () => {
  const { lunanode } = world.sandbox;
  const onStrike = () => lunanode.act("vm/create", { hostname: "other", plan_id: "87", image_id: "630903" });
  lunanode.endpoint.inject({ kind: "lostReply", action: "floating/add", onStrike });
  succeeded(await up(address("public")));
  expect([...state().floatingIps.values()].filter(({ vmId }) => !vmId).map(({ ip }) => ip)).toEqual([
    world.engine.output("public", "ip"),
  ]);
});

describe("an image", () => {
  const snapshot = (more = {}) => image("backup", { vmId: ref("web"), ...more });

  test("is taken from a VM, copied to another region and booted there", async () => {
    const copy = image("copy", { region: "montreal", sourceImageId: ref("backup") });
    succeeded(await up(vm("web"), snapshot(), copy, vm("twin", { region: "montreal", image: ref("copy") })));
    expect([...state().vms.values()].at(-1).imageName).toMatch(/^copy-\w{7}$/);
  });

  test("that is a snapshot is not lost with its VM unless that is allowed", async () => {
    succeeded(await up(vm("web"), snapshot()));
    const kept = [...state().images.keys()];
    expect((await up(vm("web", { image: "Debian 12" }), snapshot())).error).toMatch(/allowDataLoss/);
    expect([...state().images.keys()]).toEqual(kept);
  });

  test("that fails is removed, and the next up makes it again", async () => {
    const download = image("os", { url: "https://images.example.com/os.qcow2" });
    world.sandbox.lunanode.failNextImage();
    expect((await up(download)).error).toMatch(/"killed"\. It has been deleted[^]*`pulumi up`/);
    expect([state().images.size, world.engine.state]).toEqual([0, []]);
    succeeded(await up(download));
    expect([...state().images.values()]).toMatchObject([{ status: "active", format: "qcow2" }]);
  });

  test("needs exactly one source", async () => {
    await expect(world.engine.preview([image("os")])).rejects.toThrow(/url is required, unless/);
    await expect(world.engine.preview([image("os", { vmId: "1", sourceImageId: "2" })])).rejects.toThrow(
      /together with vmId/,
    );
  });
});

test("a check's parameters are held against its type before anything is made", async () => {
  const { error } = await up(check("ping", { type: "icmp", parameters: { taget: "example.com" } }));
  expect(error).toMatch(/no parameter "taget"\. Did you mean "target"[^]*needs parameters\.target/);
  expect(actions(world.sandbox.lunanode, { writes: true })).toEqual([]);
});

test("a parameter that LunaNode fills in is not drift, and a declared one that differs is", async () => {
  const program = [check("ping", { type: "icmp", parameters: { target: "example.com" } })];
  succeeded(await up(...program));
  const [held] = state().checks.values();
  for (const [params, plan] of [
    [{ force_ip: "0" }, []],
    [{ target: "example.org" }, ["replace ping"]],
  ]) {
    Object.assign(held.params, params);
    succeeded(await world.engine.refresh());
    expect(await world.engine.preview(program)).toEqual(plan);
  }
});
