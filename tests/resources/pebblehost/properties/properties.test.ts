import fc from "fast-check";
import { PropertiesDocument } from "../../../../resources/pebblehost/properties/document";
import { ref, succeeded } from "../../../support/program";
import { worldForEachTest } from "../../../support/world";
import { expectSettled, panel } from "../steps";

const world = worldForEachTest({ dialects: { pebblehost: { panel: "pterodactyl" } } });
const settings = (values) => panel.properties("main", { values });
const FILE = "/server.properties";
const text = (encoding: BufferEncoding = "utf8") => world.sandbox.pebblehost.readFile(FILE).toString(encoding);

test.each(["java25", "java17", "latin1"] as const)(
  "values settle after the node and a %s game rewrite the file",
  async (version) => {
    const { server } = world.sandbox.pebblehost;
    server.game.version = version;
    const motd = '§aWelcome: all\n"é" \\ #1 = ok! ';
    const values = {
      motd,
      "max-players": 40,
      pvp: "FALSE",
      difficulty: 3,
      "level-type": "Minecraft:Flat",
      "generator-settings": "",
    };
    const program = [settings(values), panel.restart("apply", { triggers: [ref("main", "values")] })];
    succeeded(await world.engine.up(program));
    expect(Object.fromEntries(server.process.settings)).toMatchObject({
      motd,
      "max-players": "40",
      pvp: "false",
      difficulty: "hard",
    });
    await expectSettled(world, program);
  },
);

test("other lines keep their bytes and stay out of state, and dropped keys get their earlier values back", async () => {
  const others = "#caf\xe9\r\nrcon.password=hunter2\r\n";
  world.sandbox.pebblehost.writeFile(
    FILE,
    Buffer.from(`${others}motd old\r\nmotd : a\\\r\n   b\r\npvp=true`, "latin1"),
  );
  succeeded(await world.engine.up([settings({ motd: "new", hardcore: true })]));
  expect(text("latin1")).toBe(`${others}motd=new\r\npvp=true\r\nhardcore=true\r\n`);
  succeeded(await world.engine.up([settings({ hardcore: true, pvp: false })]));
  expect(text("latin1")).toBe(`${others}motd=ab\r\npvp=false\r\nhardcore=true\r\n`);
  succeeded(await world.engine.refresh());
  expect(JSON.stringify(await world.engine.entries())).not.toContain("hunter2");
  succeeded(await world.engine.destroy());
  expect(text("latin1")).toBe(`${others}motd=ab\r\npvp=true\r\n`);
});

test.each([
  [{ "server-port": 1 }, /server-port is set by the panel/],
  [{ "resource-pack-hash": "x" }, /is removed by the game/],
  [{ "max players": 1 }, /must be a key/],
  [{ pvp: "yes" }, /values.pvp must be true or false/],
  [{ "max-players": 1.5 }, /must be a whole number/],
  [{ "max-world-size": 30_000_000 }, /from 1 to 29999984/],
  [{ difficulty: "brutal" }, /must be one of peaceful/],
  [{ "level-seed": 2 ** 60 }, /values.level-seed .*exactly/],
  ...["Hi 😀", 'Say "hi"', "${x}", " centred"].map((motd) => [{ motd }, /values.motd .*node damages/] as const),
])("%j could never settle, and is refused in the preview", (values, reason) =>
  expect(world.engine.preview([settings(values)])).rejects.toThrow(reason),
);

test("a misspelt key is warned of", async () => {
  expect((await world.engine.up([settings({ maxPlayers: 9 })])).output).toMatch(
    /warning: .*Did you mean "max-players"/,
  );
});

test("an edit of any file changes that key and no other", () => {
  const piece = fc.constantFrom(..."ab =:#!\\\n\r\té§", "\\u00a7", "key", "\r\n");
  const anyText = fc.array(piece, { maxLength: 30 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(anyText, anyText, (file, value) => {
      const document = new PropertiesDocument(Buffer.from(file));
      const edited = new PropertiesDocument(document.edited(new Map([["key", value]])));
      expect(edited.values).toEqual(new Map([...document.values, ["key", value]]));
    }),
    { seed: 17, numRuns: 2000 },
  );
});
