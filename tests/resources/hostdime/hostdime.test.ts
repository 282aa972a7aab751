import { HostdimeClient } from "../../../provider/clients/hostdime";
import { lookupAccounts } from "../../../provider/program/lookup";
import { getServer, getServers, getVps } from "../../../resources/hostdime";
import { succeeded } from "../../support/program";
import { actions, stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const vendor = () => world.sandbox.hostdime;
const pointer = stepsOf("hostdime:ReverseDns", { server: "S37", ip: "203.0.113.11", hostname: "mail.example.com" });
const up = (args?) => world.engine.up([pointer("ptr", args)]);
const speak = (dialect) => Object.assign(vendor().dialect, dialect);

afterEach(() => jest.restoreAllMocks());
afterAll(() => lookupAccounts.close());

test("an IPv6 address is sent as HostDime spells it, and destroy puts the earlier name back", async () => {
  speak({ ipv6: "expanded" });
  const address = Object.assign(vendor().server.addresses[2], { ptr: "old.example.com" });
  succeeded(await up({ server: "Server37.example.com", ip: "2001:DB8:37::2" }));
  expect([address.ptr, world.engine.output("ptr", "id")]).toEqual(["mail.example.com", "S37/2001:db8:37::2"]);
  succeeded(await world.engine.destroy());
  expect(address.ptr).toBe("old.example.com");
});

test("an address that the machine does not list is never written", async () => {
  expect((await up({ ip: "203.0.113.20" })).error).toMatch(/There are: 203.0.113.10, 203.0.113.11/);
  expect(actions(vendor(), { writes: true })).toEqual([]);
});

test.each(["error", "emptyResponse"])("a machine that answers with %s stays in state", async (unknownCuid) => {
  speak({ unknownCuid });
  succeeded(await up());
  vendor().state.machines.delete("S37");
  expect((await world.engine.refresh()).error).toMatch(/shows no VPS or server "S37"[^]*pulumi state delete/);
  expect(world.engine.state).toHaveLength(1);
});

test.each([{ blankPtr: "refused" }, { emptyValueInHash: "dropped" }])(
  "under %j, destroy says that the record stays",
  async (dialect) => {
    speak(dialect);
    succeeded(await up());
    expect(succeeded(await world.engine.destroy()).output).toMatch(/still resolves to mail.example.com/);
  },
);

test("a refusal is passed on, and a wrong key costs one call", async () => {
  speak({ ptrWithoutForwardRecord: "refused" });
  expect((await up()).error).toMatch(/mail.example.com does not resolve to 203.0.113.11/);
  const before = actions(vendor()).length;
  world.engine.env.HOSTDIME_PRIVATE_KEY = "wrong";
  const { error } = await world.engine.up([pointer("a"), pointer("b", { server: "V12" })], { parallel: true });
  expect([error, actions(vendor()).length - before]).toEqual([
    expect.stringMatching(/privateKey, and this machine's clock/),
    1,
  ]);
});

test("the client hashes in either style, and never resends a power cycle", async () => {
  const { HOSTDIME_PUBLIC_KEY: publicKey, HOSTDIME_PRIVATE_KEY: privateKey } = vendor().env;
  const client = (hashStyle?) =>
    new HostdimeClient({ publicKey, privateKey, baseUrl: `${vendor().endpoint.url}/ ` }, { hashStyle });
  for (const hashStyle of [undefined, "js"]) {
    speak({ hashStyle: hashStyle ?? "php" });
    expect(await client(hashStyle).send("server.get", { cuid: "S37", note: "a/é" })).toMatchObject({ cuid: "S37" });
  }
  vendor().endpoint.inject({ kind: "lostReply" });
  await expect(client().send("server.power.cycle", { cuid: "S37" })).rejects.toMatchObject({
    details: { outcomeUnknown: true },
  });
  expect(vendor().server.restarts).toBe(1);
  await expect(client().send("server.get", { api_key: "x" })).rejects.toThrow(/belong to the signature/);
});

test("look-ups read loose replies, and leave the IPMI password out", async () => {
  speak({ scalars: "withUnits", collections: "objects" });
  jest.replaceProperty(process, "env", { ...process.env, ...vendor().env });
  const server = await getServer({ server: " s37" });
  expect(server).toMatchObject({ id: "S37", ip: "203.0.113.10", sshPort: 22, memory: "32 GB", disks: ["480 GB SSD"] });
  expect(JSON.stringify(server)).not.toMatch(/ipmi/i);
  expect(await getVps({ server: "V12" })).toMatchObject({ os: "AlmaLinux 9", diskQuotaMb: 51_200 });
  expect(await getServers()).toEqual([{ id: "S37", name: "server37.example.com" }]);
  await expect(getVps({ server: "S37" })).rejects.toThrow(/no VPS "S37"/);
});
