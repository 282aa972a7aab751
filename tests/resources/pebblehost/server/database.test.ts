import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { expectSettled, legacy, panel } from "../steps";

const world = worldForEachTest();
const output = (key) => world.engine.output("db", key);

function expectPassword(password) {
  expect(output("password")).toBe(password);
  expect(decodeURIComponent(new URL(output("url") as string).password)).toBe(password);
}

describe("on the current panel", () => {
  const up = (args = {}, opts?) => world.engine.up([panel.database("db", args, opts)]);
  const held = () => [...world.sandbox.pebblehost.server.databases.values()][0];
  const ROTATE = "POST ~/databases/{id}/rotate-password";

  test.each(["relationship", "attribute", "neverInList"] as const)(
    "one rotation for each version (%s)",
    async (where) => {
      world.sandbox.pebblehost.dialect.databasePassword = where;
      succeeded(await up());
      expect(world.engine.state[0].outputs).toMatchObject({
        host: "na01-sql.pebblehost.invalid",
        port: 3306,
        database: held().name,
        username: held().username,
        jdbcUrl: `jdbc:mysql://na01-sql.pebblehost.invalid:3306/${held().name}`,
      });
      const edits = [
        {},
        { passwordVersion: 1 },
        { passwordVersion: "1", allowDataLoss: true },
        {},
        { passwordVersion: "b" },
      ];
      const rotations = [];
      for (const args of edits) {
        succeeded(await up(args));
        await expectSettled(world, [panel.database("db", args)]);
        expectPassword(held().password);
        rotations.push(held().rotations);
      }
      expect(rotations).toEqual([0, 1, 1, 1, 2]);
    },
  );

  test("a rotation whose reply is lost is not repeated, even by the next run", async () => {
    const { endpoint } = world.sandbox.pebblehost;
    succeeded(await up());
    const onStrike = () => endpoint.inject({ kind: "html503", times: 4 });
    endpoint.inject({ kind: "lostReply", action: ROTATE, onStrike });
    expect((await up({ passwordVersion: 1 })).error).toMatch(/503/);
    succeeded(await world.engine.refresh());
    succeeded(await up({ passwordVersion: 1 }));
    expect(held().rotations).toBe(1);
    expectPassword(held().password);
  });

  test("where lists hide it, a password lost with its reply is replaced, but never one that is adopted", async () => {
    const { dialect, endpoint } = world.sandbox.pebblehost;
    dialect.databasePassword = "neverInList";
    endpoint.inject({ kind: "lostReply", action: "POST ~/databases" });
    succeeded(await up());
    expectPassword(held().password);
    await world.engine.forget(["db"]);
    const adoption = succeeded(await up({ passwordVersion: 7 }, { import: "1a2b3c4d/plugins" }));
    expect(adoption.output).toMatch(/does not show this database's password/);
    expect([held().rotations, output("password")]).toEqual([1, undefined]);
  });

  test("a name that the panel cuts is no drift, and is recognised when it exists", async () => {
    const name = "n".repeat(48);
    succeeded(await up({ name }));
    await expectSettled(world, [panel.database("db", { name })]);
    await world.engine.forget(["db"]);
    expect((await up({ name })).error).toContain(`{ import: "1a2b3c4d/${held().id}" }`);
  });

  test.each([{ name: "other" }, { allowFrom: "192.0.2.1" }, { server: "ffffffff" }])(
    "%j needs consent",
    async (args) => {
      succeeded(await up());
      await expect(world.engine.preview([panel.database("db", args)])).rejects.toThrow(/allowDataLoss/);
    },
  );
});

describe("on Multicraft", () => {
  const up = (args = {}) => world.engine.up([legacy.database("db", args)]);
  const held = () => [...world.sandbox.multicraft.state.databases.values()][0];

  test.each([true, false])("a generated password is kept, then changed in place (shown: %p)", async (shown) => {
    const { dialect, endpoint } = world.sandbox.multicraft;
    dialect.databasePasswordShown = shown;
    endpoint.inject({ kind: "lostReply", action: "createDatabase" });
    succeeded(await up());
    const { id, password } = held();
    expect(password).toMatch(/^\w{24}$/);
    succeeded(await up({ allowDataLoss: true }));
    await expectSettled(world, [legacy.database("db", { allowDataLoss: true })]);
    expectPassword(password);
    succeeded(await up({ password: "a:b@c/d %\n" }));
    expect(held()).toMatchObject({ id, password: "a:b@c/d %" });
    expectPassword("a:b@c/d %");
    await expect(world.engine.preview([legacy.database("db", { name: "other" })])).rejects.toThrow(/allowDataLoss/);
  });

  test("a password changed in the panel is put back", async () => {
    succeeded(await up({ password: "declared" }));
    held().password = "changed";
    succeeded(await world.engine.refresh());
    succeeded(await up({ password: "declared" }));
    expect(held().password).toBe("declared");
  });

  test.each([{ panel: "stock" }, { databaseInfo: "flat" }])(
    "%j has one database, with a whole life",
    async (dialect) => {
      Object.assign(world.sandbox.multicraft.dialect, dialect, { errorWording: "reworded" });
      succeeded(await up());
      await expectSettled(world, [legacy.database("db")]);
      expect(output("database")).toBe(held().name);
      expectPassword(held().password);
      const second = await world.engine.up([legacy.database("db"), legacy.database("more", { name: "more" })]);
      expect(second.error).toMatch(/exists already|one database for each server/);
      succeeded(await world.engine.destroy());
      expect(held()).toBeUndefined();
    },
  );

  test("stock's own password is reported, and not reshuffled on every run", async () => {
    const { multicraft } = world.sandbox;
    multicraft.dialect.panel = "stock";
    expect((await up({ password: "mine" })).error).toMatch(/picks the database's password itself/);
    expect((await up({ password: "mine" })).error).toMatch(/Remove the password argument/);
    succeeded(await up());
    expect(actions(multicraft, { writes: true })).toEqual(["createDatabase"]);
    expectPassword(held().password);
  });
});
