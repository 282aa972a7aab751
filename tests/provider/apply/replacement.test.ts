// A replacement that has to delete first finds out beforehand whether its arguments name things that exist.
import { publicKey } from "../../resources/lunanode/rows";
import { site } from "../../support/baota";
import { ref, succeeded } from "../../support/program";
import { actions, attachment, stepsOf, vm, volume } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const address = stepsOf("lunanode:FloatingIp", { region: "toronto" });
const withDisk = (args) => [
  address("ip"),
  volume("data"),
  vm("web", { floatingIp: ref("ip", "ip"), ...args }),
  attachment("mount", { vmId: ref("web"), volumeId: ref("data") }),
];

async function attempt(simulator, before, after) {
  succeeded(await world.engine.up(before));
  const state = JSON.stringify(world.engine.state.map(({ id, outputs }) => [id, outputs]));
  world.sandbox[simulator].endpoint.calls.length = 0;
  const { error } = await world.engine.up(after);
  expect(actions(world.sandbox[simulator], { writes: true })).toEqual([]);
  expect(JSON.stringify(world.engine.state.map(({ id, outputs }) => [id, outputs]))).toBe(state);
  return error;
}

test.each([
  [{ image: "Debain 12" }, 'no image "Debain 12" in toronto. Did you mean "Debian 12"?'],
  [{ image: "Debian 12", plan: "m.3" }, 'no plan "m.3"'],
  [{ region: "montreal" }, "no floating IP"],
])("a VM and what hangs on it stay when its successor has %j", async (args, cause) => {
  const error = await attempt("lunanode", withDisk({}), withDisk(args));
  expect(error).toContain(cause);
  expect(error).toContain('Nothing was deleted, because the replacement of "web" could not be made.');
});

test("a site stays when its successor asks for a PHP that is not installed", async () => {
  const aliases = ["www.example.com"];
  const successor = site("shop", { domain: "new.example.com", aliases, php: "7.4" });
  expect(await attempt("baota", [site("shop", { aliases })], [successor])).toMatch(/7\.4[^]*Nothing was deleted/);
});

test("what the old object holds does not stand in its successor's way", async () => {
  const booted = (args) => [
    address("ip"),
    volume("root", { image: "Debian 12" }),
    vm("web", { image: undefined, bootVolumeId: ref("root"), floatingIp: ref("ip", "ip"), ...args }),
  ];
  succeeded(await world.engine.up(booted({})));
  const first = world.engine.output("web", "id");
  const keyId = world.sandbox.lunanode.act("sshkey/add", { label: "key", sshkey: publicKey(1) }).key_id;
  succeeded(await world.engine.up(booted({ sshKeyIds: [keyId] })));
  expect([...world.sandbox.lunanode.state.vms.keys()]).toEqual([expect.not.stringMatching(first)]);
});
