import { succeeded } from "../../../support/program";
import { worldForEachTest } from "../../../support/world";
import { expectSettled, legacy, panel } from "../steps";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);
const server = () => world.sandbox.pebblehost.server;

test("destroy puts back the settings that were managed, and only those", async () => {
  Object.assign(server(), { description: "Ours", subdomain: "old", timezone: "Asia/Tokyo" });
  server().variables.get("MAX_PLAYERS").value = "33";
  const slots = (value) => panel.variable("slots", { name: "max_players", value });
  succeeded(await up(panel.settings("all", { name: "One", subdomain: "one", whitelistEnabled: true }), slots(1)));
  succeeded(await up(panel.settings("all", { name: "Two", timeZone: "UTC" }), slots(2)));
  expect(server()).toMatchObject({ name: "Two", description: "Ours", subdomain: "one", whitelistEnabled: true });
  server().description = "Edited in the panel";
  succeeded(await world.engine.refresh());
  succeeded(await world.engine.destroy());
  expect(server()).toMatchObject({
    name: "Survival",
    description: "Edited in the panel",
    subdomain: "old",
    timezone: "Asia/Tokyo",
    whitelistEnabled: false,
  });
  expect(server().variables.get("MAX_PLAYERS").value).toBe("33");
});

test("a variable that is unknown, read-only or against its rules is explained", async () => {
  const errorFor = async (name, value) => (await up(panel.variable(name, { name, value }))).error;
  expect(await errorFor("JARFILE", "a.jar")).toMatch(/no PebbleHost Variable .* There are: SERVER_JARFILE/);
  expect(await errorFor("SERVER_MEMORY", 1)).toMatch(/SERVER_MEMORY is read-only/);
  expect(await errorFor("MAX_PLAYERS", "many")).toMatch(/must be an integer/);
});

test("a required variable that began empty does not block destroy", async () => {
  server().variables.get("BUILD_NUMBER").defaultValue = "";
  succeeded(await up(panel.variable("build", { name: "BUILD_NUMBER", value: 7 })));
  expect(succeeded(await world.engine.destroy()).output).toMatch(/BUILD_NUMBER keeps its value/);
});

test("a variable that the host has made read-only since does not block destroy", async () => {
  succeeded(await up(panel.variable("players", { name: "MAX_PLAYERS", value: 7 })));
  server().variables.get("MAX_PLAYERS").editable = false;
  expect(succeeded(await world.engine.destroy()).output).toMatch(/MAX_PLAYERS keeps its value/);
});

test("a permission that the panel drops is named, and the implied ones are no change", async () => {
  world.sandbox.pebblehost.dialect.impliedPermissions = "connectAndLogs";
  const friend = (...permissions) => panel.subuser("friend", { permissions });
  expect((await up(friend("file.read", "file.reed"))).error).toMatch(/knows no permission file.reed\./);
  succeeded(await up(friend("file.read")));
  await expectSettled(world, [friend("websocket.logs", "file.read")]);
  [...server().subusers.values()][0].permissions.push("file.delete");
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview([friend("file.read")])).toEqual(["update friend"]);
});

test("allocations made at once each get a port, even when a reply is lost", async () => {
  world.sandbox.pebblehost.endpoint.inject({ kind: "lostReply", action: "POST ~/network/allocations", skip: 1 });
  const program = [..."abc"].map((name) => panel.allocation(name, { notes: name }));
  succeeded(await world.engine.up(program, { parallel: true }));
  const extra = [...server().allocations.values()].filter(({ isDefault }) => !isDefault);
  expect(extra.map(({ notes }) => world.engine.output(notes, "port"))).toEqual(extra.map(({ port }) => port));
  expect(extra).toHaveLength(3);
});

test("a file that exists is overwritten only once it is adopted", async () => {
  const args = { path: "/home/container/server.properties", content: "" };
  const text = () => String(server().files.get("/server.properties").content);
  expect((await up(panel.file("main", args))).error).toContain('{ import: "1a2b3c4d/server.properties" }');
  expect(text()).toMatch(/^motd/);
  succeeded(await up(panel.file("main", args, { import: "1a2b3c4d//server.properties" })));
  expect(text()).toBe("");
  await expectSettled(world, [panel.file("main", args)]);
});

test("a file is gone when its folder is, and a folder is never taken for a file", async () => {
  const config = panel.file("config", { path: "plugins\\Shop\\config.yml" });
  world.sandbox.pebblehost.endpoint.inject({ kind: "lostReply", action: "POST ~/files/create-folder" });
  succeeded(await up(config));
  for (const path of ["/plugins/Shop", "/plugins/Shop/config.yml"]) expect(server().files.delete(path)).toBe(true);
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview([config])).toEqual(["create config"]);
  expect((await up(panel.file("folder", { path: "plugins" }))).error).toMatch(/plugins is a folder/);
});

test("half of a file is not read as drift", async () => {
  const motd = panel.file("motd", { path: "motd.txt" });
  succeeded(await up(motd));
  world.sandbox.pebblehost.endpoint.inject({ kind: "truncatedJson", action: "GET ~/files/contents" });
  await expectSettled(world, [motd]);
});

test("a player who is listed already must be adopted, on either panel", async () => {
  succeeded(await up(panel.player("a", { operator: true }), legacy.player("b")));
  await world.engine.forget(["a", "b"]);
  expect((await up(panel.player("a", { name: "BUILDER_1", whitelisted: true }))).error).toMatch(/1a2b3c4d\/builder_1/);
  expect((await up(legacy.player("b", { name: "builder_1" }))).error).toMatch(/exists already/);
  expect(server().operators.size).toBe(1);
});

test("stock Pterodactyl takes a name, and says what it lacks", async () => {
  world.sandbox.pebblehost.dialect.panel = "pterodactyl";
  expect((await up(panel.rule("rule"))).error).toMatch(/not part of Pterodactyl/);
  expect((await up(panel.player("op", { operator: true }))).error).toMatch(/not part of Pterodactyl/);
  expect((await up(panel.settings("all", { timeZone: "UTC" }))).error).toMatch(/has no timeZone/);
  succeeded(await up(panel.settings("all", { name: "Stock" })));
  expect(server().name).toBe("Stock");
  succeeded(await world.engine.destroy());
  expect(server().name).toBe("Survival");
});

test.each([
  [/without "\.\."/, panel.file("x", { path: "plugins/../../x" })],
  [/must name a file/, panel.file("x", { path: "plugins/" })],
  [/must be UTF-8 text/, panel.file("x", { path: "a.jar", content: String(Buffer.from([0x50, 0x4b, 0xff])) })],
  [/prefix length from 0 to 32/, panel.rule("x", { source: "203.0.113.0/33" })],
  [/whitelisted or operator or banned must be true/, panel.player("x")],
  [/banReason needs banned: true/, panel.player("x", { operator: true, banReason: "Spam" })],
  [/must read group.name/, panel.subuser("x", { permissions: ["console"] })],
  [/Did you mean "Europe\/London"/, panel.settings("x", { timeZone: "Europe/Londn" })],
  [/server must be the id/, panel.settings("x", { server: "Survival", name: "Other" })],
])("the preview says %p", (reason, step) => expect(world.engine.preview([step])).rejects.toThrow(reason));
