// What stock Pterodactyl, Pelican and Multicraft do otherwise than PebbleHost is documented to.
import { hostkit } from "../../support/command";
import { succeeded } from "../../support/program";
import { stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";
import { expectSettled, legacy, panel } from "./steps";

const world = worldForEachTest({ dialects: { pebblehost: { panel: "pterodactyl" }, multicraft: { panel: "stock" } } });
const up = (...steps) => world.engine.up(steps);
const together = (steps) => world.engine.up(steps, { parallel: true });

describe("Pterodactyl", () => {
  const server = () => world.sandbox.pebblehost.server;
  const databases = () => [...server().databases.values()].map(({ name }) => name.split("_").at(-1));

  test("losing access to a server is no deletion, in any language", async () => {
    world.sandbox.pebblehost.dialect.language = "translated";
    succeeded(await up(panel.database("db")));
    server().ownerId = 99;
    expect((await world.engine.refresh()).error).toMatch(/no access to it, so it stays in state/);
    expect(await world.engine.entries()).toHaveLength(1);
  });

  test("a database that is renamed where one fits goes first, but not if it is to be retained or none could follow", async () => {
    server().limits.databases = 1;
    succeeded(await up(panel.database("db")));
    const renamed = { name: "other", allowDataLoss: true };
    expect((await up(panel.database("db", renamed, { retainOnDelete: true }))).error).toMatch(/limit/);
    server().databasesOff = true;
    expect((await up(panel.database("db", renamed))).error).toMatch(/switched databases off/);
    expect(databases()).toEqual(["plugins"]);
    server().databasesOff = false;
    succeeded(await up(panel.database("db", renamed)));
    expect([databases(), (await world.engine.entries()).length]).toEqual([["other"], 1]);
  });

  test("creates take turns where the panel would race", async () => {
    server().limits.databases = 1;
    await together(["one", "two", "three", "four"].map((name) => panel.database(name, { name })));
    expect(databases()).toHaveLength(1);
    const servers = [server(), world.sandbox.pebblehost.addServer(), world.sandbox.pebblehost.addServer()];
    world.engine.state = [];
    const friend = { email: "new@example.com", permissions: ["file.read"] };
    succeeded(await together(servers.map(({ uuid }) => panel.subuser(uuid, { ...friend, server: uuid }))));
    expect(servers.map(({ subusers }) => subusers.size)).toEqual([1, 1, 1]);
  });

  test.each([
    [{ newPorts: "off" }, panel.allocation("port"), /switched off adding ports/],
    [{ newPorts: "noRange" }, panel.allocation("port"), /no free port/],
    [{ diskMb: 1 }, panel.file("file", { path: "a", content: "x".repeat(2e6) }), /disk is full/],
    [{ installFailed: true }, panel.schedule("nightly"), /installation has failed/],
    [{}, panel.subuser("friend", { email: "_a@example.com", permissions: ["file.read"] }), /starts with _/],
  ])("the advice fits the cause (%#)", async (state, step, advice) => {
    Object.assign(server(), state);
    const { error } = await up(step);
    expect(error).toMatch(advice);
    expect(error).not.toMatch(/Check the arguments|Try again|may or may not/);
  });

  test("an empty File is written, and one that has outgrown the panel's editor is explained", async () => {
    const file = panel.file("file", { path: "config/empty.txt", content: "" });
    succeeded(await up(file));
    await expectSettled(world, [file]);
    world.sandbox.pebblehost.writeFile("/config/empty.txt", Buffer.alloc(5e6));
    expect((await world.engine.refresh()).error).toMatch(/no file over 4 MiB/);
  });

  test.each([false, true])(
    "a description and either spelling of a permission settle (Pelican: %s)",
    async (pelican) => {
      world.sandbox.pebblehost.dialect.pelican = pelican;
      const permissions = [pelican ? "database.view_password" : "database.view-password"];
      const program = [panel.settings("main", { description: "Ours" }), panel.subuser("friend", { permissions })];
      succeeded(await up(...program));
      expect(server().description).toBe("Ours");
      await expectSettled(world, program);
    },
  );
});

describe("Multicraft", () => {
  const server = () => world.sandbox.multicraft.server;

  test("a suspended server stays in state, and one that is not listed leaves it with a warning", async () => {
    succeeded(await up(legacy.command("save")));
    server().suspended = true;
    expect((await world.engine.refresh()).error).toMatch(/it is suspended/);
    expect(await world.engine.entries()).toHaveLength(1);
    server().ownerId = 654321;
    expect(succeeded(await world.engine.refresh()).output).toMatch(/warning: server 123456 .*given to another account/);
    expect(await world.engine.entries()).toEqual([]);
  });

  test("a deleted user and schedules that are off block no destroy", async () => {
    const access = stepsOf("pebblehost/multicraft:FtpAccess")("ftp", { server: 123456, userId: 654321, mode: "ro" });
    const before = world.sandbox.multicraft.state.commands.size;
    succeeded(await up(access, legacy.command("save")));
    world.sandbox.multicraft.deleteUser(654321);
    server().schedulesOff = true;
    succeeded(await world.engine.destroy());
    expect(world.sandbox.multicraft.state.commands.size).toBe(before);
  });

  test.each([{}, { allowDataLoss: true }])(
    "a database's name means nothing, so no data goes for it (%j)",
    async (consent) => {
      succeeded(await up(legacy.database("db")));
      const before = [...world.sandbox.multicraft.state.databases.values()];
      const renamed = legacy.database("db", { name: "other", ...consent });
      succeeded(await up(renamed));
      expect([...world.sandbox.multicraft.state.databases.values()]).toEqual(before);
      await expectSettled(world, [renamed]);
    },
  );

  test("where the one database does have a name, it is deleted first", async () => {
    Object.assign(world.sandbox.multicraft.dialect, { panel: "pebblehost", databaseInfo: "flat" });
    succeeded(await up(legacy.database("db")));
    succeeded(await up(legacy.database("db", { name: "other", allowDataLoss: true })));
    expect([...world.sandbox.multicraft.state.databases.values()]).toMatchObject([{ name: "customer_123456_other" }]);
  });

  test.each([
    [{ api: "off" }, {}, /turned the panel's API off/],
    [{ api: "barred" }, {}, /only some addresses/],
    [{}, { run: "say 😀" }, /cannot store emoji/],
  ])("the advice fits the cause (%#)", async (state, args, advice) => {
    Object.assign(world.sandbox.multicraft.state, state);
    expect((await up(legacy.command("say", args))).error).toMatch(advice);
  });
});

test("doctor and discover skip what a panel lacks, say so once, and find Multicraft's database", async () => {
  succeeded(await up(legacy.database("db")));
  world.sandbox.pebblehost.addServer();
  world.sandbox.multicraft.server.schedulesOff = true;
  world.sandbox.multicraft.addServer().databasesOff = true;
  const doctor = await hostkit(world.sandbox.env, "doctor", "pebblehost");
  expect([doctor.code, doctor.stdout]).toEqual([0, expect.stringMatching(/skipped +pebblehost.FirewallRule/)]);
  const { code, stdout, stderr } = await hostkit(world.sandbox.env, "discover", "pebblehost");
  expect([code, stdout]).toEqual([0, expect.stringContaining("new pebblehost.multicraft.Database(")]);
  expect(stderr.match(/Skipped \S+/g).sort()).toEqual(
    ["FirewallRule", "Player", "multicraft.Database", "multicraft.Schedule"].map(
      (type) => `Skipped pebblehost.${type}:`,
    ),
  );
});
