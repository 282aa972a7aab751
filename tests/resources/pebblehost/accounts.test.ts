import { pebblehost } from "../../../index";
import { MulticraftClient, PebblehostClient, PebblehostDedicatedClient } from "../../../provider/clients";
import { lookupAccounts } from "../../../provider/program/lookup";
import { succeeded } from "../../support/program";
import { worldForEachTest } from "../../support/world";
import { legacy, panel } from "./steps";

const world = worldForEachTest();
const onPanel = [panel.schedule("nightly"), panel.database("plugins")];
const onMulticraft = [legacy.schedule("backup", { every: "6h" }), legacy.database("stats")];

/** Neither a refresh nor a destroy may take the failure for a deletion. */
async function expectKept(reason: RegExp) {
  const before = await world.engine.entries();
  expect((await world.engine.refresh()).error).toMatch(reason);
  expect((await world.engine.destroy()).error).toMatch(reason);
  expect(await world.engine.entries()).toEqual(before);
}

describe("the current panel", () => {
  beforeEach(async () => void succeeded(await world.engine.up(onPanel)));

  test("another account's token forgets nothing", async () => {
    world.engine.env.PEBBLEHOST_TOKEN = world.sandbox.pebblehost.addAccount().token;
    await expectKept(/the token's account has no access/);
    world.sandbox.pebblehost.state.servers.delete("1a2b3c4d");
    await expectKept(/settings have changed/);
  });

  test("a server that is really gone takes its resources along", async () => {
    world.sandbox.pebblehost.state.servers.delete("1a2b3c4d");
    succeeded(await world.engine.refresh());
    expect(world.engine.state).toEqual([]);
  });

  test.each([
    ["suspended", /The server is suspended/],
    ["installing", /still being installed/],
    ["transferring", /takes no requests meanwhile/],
  ] as const)("a server that is %s is explained", async (conflict, reason) => {
    world.sandbox.pebblehost.server.conflict = conflict;
    await expectKept(reason);
  });

  test("a server's name must be unambiguous", async () => {
    world.sandbox.pebblehost.addServer("0000beef");
    const { error } = await world.engine.up([panel.schedule("other", { server: "Survival" })]);
    expect(error).toBe('Several servers are named "Survival". Give one of their ids: 1a2b3c4d, 0000beef.');
  });
});

describe("Multicraft", () => {
  beforeEach(async () => void succeeded(await world.engine.up(onMulticraft)));

  test("another account's key forgets nothing", async () => {
    const { user, key } = world.sandbox.multicraft.addAccount();
    Object.assign(world.engine.env, { PEBBLEHOST_MULTICRAFT_USER: user, PEBBLEHOST_MULTICRAFT_KEY: key });
    await expectKept(/settings have changed/);
  });

  test.each(["html", "redirect", "notFound", "methodNotAllowed"] as const)("api.php has gone: %s", async (apiPhp) => {
    world.sandbox.multicraft.dialect.apiPhp = apiPhp;
    await expectKept(/api.php has gone.*pebblehost:token and use pebblehost.Schedule/);
  });

  test("a wrong key is tried once, so it cannot lock the account out", async () => {
    world.engine.env.PEBBLEHOST_MULTICRAFT_KEY = "wrong";
    const more = [..."abcdef"].map((name) => legacy.command(name));
    expect((await world.engine.up(more, { parallel: true })).error).toMatch(/Check pebblehost:multicraftUser/);
    expect(world.sandbox.multicraft.state.failedLogins.count).toBe(1);
  });
});

test.each(["blocks403", "blocks503", "blocksAsText"] as const)("Cloudflare is named when it %s", async (mode) => {
  for (const [simulator, program] of Object.entries({ pebblehost: onPanel, multicraft: onMulticraft })) {
    succeeded(await world.engine.up(program));
    world.sandbox[simulator].dialect.cloudflare = mode;
    await expectKept(/got a Cloudflare page/);
    world.engine.state = [];
  }
});

test("someone with one panel's credentials is told which resources to use", async () => {
  const { pebblehost, multicraft } = world.sandbox;
  const errorWith = async (env, program) => (await Object.assign(world.engine, { env }).up(program)).error;
  expect(await errorWith(multicraft.env, onPanel)).toMatch(/needs token[^]*pebblehost.multicraft.Schedule/);
  expect(await errorWith(pebblehost.env, onMulticraft)).toMatch(/needs multicraftUser[^]*are pebblehost.Schedule/);
  const keyAsToken = { ...pebblehost.env, PEBBLEHOST_TOKEN: multicraft.env.PEBBLEHOST_MULTICRAFT_KEY };
  expect(await errorWith(keyAsToken, onPanel)).toMatch(/Unauthenticated[^]*pebblehost:multicraftKey/);
  const tokenAsKey = { ...multicraft.env, PEBBLEHOST_MULTICRAFT_KEY: pebblehost.env.PEBBLEHOST_TOKEN };
  expect(await errorWith(tokenAsKey, onMulticraft)).toMatch(/Set it as pebblehost:token/);
});

test("the clients send any action, with settings as people paste them", async () => {
  const { env, pebblehost, multicraft, dedicated } = world.sandbox;
  const current = new PebblehostClient({
    token: `Bearer ${env.PEBBLEHOST_TOKEN}\n`,
    baseUrl: `${env.PEBBLEHOST_BASE_URL}/server/1a2b3c4d/`,
  });
  await current.send("POST", "/api/client/servers/1a2b3c4d/command", { body: { command: "say hi" } });
  expect(pebblehost.server.received).toMatchObject([{ payload: "say hi" }]);

  const older = new MulticraftClient({
    multicraftUser: env.PEBBLEHOST_MULTICRAFT_USER,
    multicraftKey: ` ${env.PEBBLEHOST_MULTICRAFT_KEY} `,
    multicraftUrl: multicraft.endpoint.url,
  });
  await older.send("sendConsoleCommand", { server_id: 123456, command: "say &lt; <" });
  expect(await older.send("getServerLog", { id: 123456 })).toEqual([{ line: "say &lt; <" }]);

  const metal = new PebblehostDedicatedClient({
    dedicatedUser: env.PEBBLEHOST_DEDICATED_USER,
    dedicatedKey: env.PEBBLEHOST_DEDICATED_KEY,
    dedicatedUrl: env.PEBBLEHOST_DEDICATED_URL,
  });
  await metal.send("togglePrivateVLAN", { server_id: 123456 });
  expect(dedicated.server.privateVlan).toBe(true);
  await Promise.all([current, older, metal].map((client) => client.close()));
});

describe("look-ups", () => {
  beforeEach(() => void Object.assign(process.env, world.sandbox.env));
  afterEach(async () => {
    for (const name of Object.keys(world.sandbox.env)) delete process.env[name];
    await lookupAccounts.close();
  });

  test.each(["pebblehost", "pterodactyl"] as const)("a server on %s", async (dialect) => {
    world.sandbox.pebblehost.dialect.panel = dialect;
    const server = { id: "1a2b3c4d", name: "Survival", status: "ready", ip: "198.51.100.20", port: 25565 };
    expect(await pebblehost.getServer({ server: "survival" })).toMatchObject(server);
    await expect(pebblehost.getServer({ server: "ffffffff" })).rejects.toThrow(
      "This account has: 1a2b3c4d (Survival).",
    );
  });

  test("a Multicraft server", async () => {
    const server = { id: "123456", name: "Survival", ip: "198.51.100.30", port: 25565, maxPlayers: 20, memoryMb: 4096 };
    expect(await pebblehost.multicraft.getServer({ server: 123456 })).toEqual(server);
  });

  test("dedicated servers, their systems and their VLAN", async () => {
    const { getServer, getServers, getOperatingSystems, getPrivateVlan } = pebblehost.dedicated;
    expect(await getPrivateVlan()).toEqual({ addresses: [], serverIds: [] });
    world.sandbox.dedicated.server.privateVlan = true;
    const server = await getServer({ server: "LON0001" });
    expect(server).toMatchObject({
      id: "123456",
      ip: "192.0.2.10",
      installing: false,
      disks: ["1TB NVMe", "1TB NVMe"],
    });
    expect(await getServers()).toEqual([server]);
    expect(await getOperatingSystems()).toContainEqual({ id: "2", name: "Debian 12" });
    expect(await getPrivateVlan()).toMatchObject({ addresses: [{ prefixLength: 24 }], serverIds: ["123456"] });
  });
});
