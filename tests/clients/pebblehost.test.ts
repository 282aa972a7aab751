import { join } from "node:path";
import { type Sandbox, startSandbox } from "../../sandbox";
import { runPython } from "./python";

const REQUIREMENTS = ["multicraft==0.0.2", "py-dactyl==2.1.3", "requests==2.34.2"];

let sandbox: Sandbox;
afterEach(() => sandbox.close());

test.each([
  ["pebblehost", ["customer_123456_stats", "second-password"]],
  ["stock", ["mc_123456", expect.stringMatching(/^[0-9a-f]{10}$/)]],
] as const)("the multicraft package manages a server on a %s panel", async (panel, database) => {
  // This client reads only the flat form of a database.
  sandbox = await startSandbox({ dialects: { multicraft: { panel, databaseInfo: "flat" } } });
  expect(await runPython(REQUIREMENTS, join(__dirname, "multicraft_client.py"), sandbox.env)).toEqual({
    server: "Survival",
    maxPlayers: 20,
    restart: ["Restart"],
    run: "say",
    schedule: ["Hourly", "café at 5", 3600],
    ftp: "ro",
    database,
    wrongKey: expect.stringContaining("Incorrect API key"),
  });
  const { schedules, databases } = sandbox.multicraft.state;
  expect([schedules.size, databases.size]).toEqual([0, 0]);
});

test("py-dactyl manages a server on upstream Pterodactyl", async () => {
  sandbox = await startSandbox({ asyncMs: 0, dialects: { pebblehost: { panel: "pterodactyl" } } });
  const { download, ...seen } = await runPython(REQUIREMENTS, join(__dirname, "pterodactyl_client.py"), sandbox.env);
  const { databases, received, schedules, subusers } = sandbox.pebblehost.server;
  expect(seen).toEqual({
    email: "example@pebblehost.com",
    servers: ["1a2b3c4d"],
    name: "Creative",
    state: "running",
    tasks: [
      [1, "command", "say two"],
      [2, "backup", ""],
    ],
    password: [...databases.values()][0].password,
    permissions: ["file.sftp", "websocket.connect"],
    variable: "1.21",
    allocations: [
      [null, false],
      ["map", true],
    ],
    files: ["b.yml"],
    wrongToken: expect.stringMatching(/401|Unauthenticated/),
  });
  expect(await (await fetch(download)).text()).toBe("a: 1\n");
  expect(received.map(({ payload }) => payload)).toEqual(["say hello", "restart", "say two"]);
  expect([schedules.size, subusers.size]).toEqual([0, 0]);
});
