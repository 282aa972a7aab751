// What the recordings cannot show: time passing, the game's own doings, and Pelican.
import type { PebblehostSandbox, Sandbox } from "../../sandbox";
import { eachWithSandbox } from "./support";

let sandbox: Sandbox;
let panel: PebblehostSandbox;
eachWithSandbox((started) => {
  sandbox = started;
  panel = started.pebblehost;
});

async function send(method, path, body?) {
  const isJson = body && !Buffer.isBuffer(body);
  const reply = await fetch(`${panel.endpoint.url}/api/client/servers/1a2b3c4d${path}`, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: {
      authorization: `Bearer ${panel.env.PEBBLEHOST_TOKEN}`,
      accept: "application/json",
      "content-type": isJson ? "application/json" : "application/octet-stream",
    },
  });
  const text = await reply.text();
  return { status: reply.status, text, ...(text.startsWith("{") && JSON.parse(text)) };
}

const power = (signal: string) => send("POST", "/power", { signal });

function stateAfter(ms: number) {
  sandbox.clock.advance(ms);
  return panel.powerState();
}

async function propertiesAfterRestart(text: string) {
  panel.writeFile("/server.properties", text);
  await power("restart");
  stateAfter(120_000);
  return String(panel.readFile("/server.properties"));
}

describe("power", () => {
  test("a restart passes through its states, and a second one meanwhile is dropped", async () => {
    await Promise.all([power("restart"), power("restart")]);
    expect([stateAfter(0), stateAfter(60_000), stateAfter(60_000)]).toEqual(["stopping", "starting", "running"]);
    expect([panel.server.starts, panel.server.dropped.length]).toEqual([1, 1]);
  });

  test("the cache can hide a whole restart, which only the uptime betrays", async () => {
    panel.dialect.panel = "pterodactyl";
    Object.assign(panel.server.game, { bootMs: 1000, stopMs: 1000 });
    const read = async () => (await send("GET", "/resources")).attributes;
    const before = await read();
    await power("restart");
    sandbox.clock.advance(1500);
    expect(await read()).toEqual(before);
    sandbox.clock.advance(20_000);
    expect((await read()).current_state).toBe("running");
    expect((await read()).resources.uptime).toBeLessThan(21_500);
  });

  test.each([
    ["crashes", "offline", 2],
    ["crashesOnce", "running", 2],
    ["neverReady", "starting", 1],
  ] as const)("a game that %s ends up %s", async (start, state, starts) => {
    panel.server.game.start = start;
    await power("restart");
    expect([stateAfter(3_600_000), panel.server.starts]).toEqual([state, starts]);
  });

  test("kill is never dropped, and calls off a restart", async () => {
    await power("restart");
    await power("kill");
    expect([stateAfter(600_000), panel.server.starts]).toEqual(["offline", 0]);
  });
});

describe("server.properties", () => {
  test("the node forces the port, and the game escapes, normalises and fills in", async () => {
    const text = await propertiesAfterRestart("#mine\nmotd=§aHi: all\npvp=yes\ndifficulty=3\nserver-port=1\nown=1\n");
    const wanted = [
      "motd=§aHi\\: all",
      "pvp=false",
      "difficulty=hard",
      "server-port=25565",
      "own=1",
      "view-distance=10",
    ];
    expect(text.split("\n")).toEqual(expect.arrayContaining(wanted));
    expect(text).toMatch(/^management-server-secret=\w{40}$/m);
    expect(text).not.toContain("#mine");
  });

  test("an old game writes escapes", async () => {
    panel.server.game.version = "latin1";
    expect(await propertiesAfterRestart("motd=§a\n")).toContain("motd=\\u00A7a\n");
  });

  test("a final quote swallows the next line, and emoji are spelt out", async () => {
    await propertiesAfterRestart('a="x"\nb=1\nmotd=😀\n');
    const { a, b, motd } = Object.fromEntries(panel.server.process.settings);
    expect([a, b, motd]).toEqual(['"xb=1', undefined, "U0001f600"]);
  });

  test("a malformed escape keeps the game from starting", async () => {
    await propertiesAfterRestart("motd=\\u12\n");
    expect(stateAfter(600_000)).toBe("offline");
  });

  test("a live setting undoes an edit made since the start", async () => {
    await propertiesAfterRestart("motd=old\n");
    panel.writeFile("/server.properties", "motd=new\n");
    await send("POST", "/command", { command: "whitelist on" });
    expect(String(panel.readFile("/server.properties"))).toMatch(/^motd=old$.*^white-list=true$/ms);
  });
});

describe("files", () => {
  test("the pairs of one rename cannot count on each other", async () => {
    for (const name of ["a", "b"]) panel.writeFile(name, name);
    const files = [
      { from: "a", to: "old" },
      { from: "b", to: "a" },
    ];
    expect((await send("PUT", "/files/rename", { root: "/", files })).status).toBe(400);
    expect(panel.server.fileChanges).toMatchObject([{ action: "rename", from: "/a", path: "/old" }]);
  });

  test("a queried path is trimmed, and that of a download is decoded twice", async () => {
    await send("POST", `/files/write?file=${encodeURIComponent("/a%41+ ")}`, Buffer.from("x"));
    const download = async (path: string) =>
      (await fetch((await send("GET", `/files/download?file_path=${encodeURIComponent(path)}`)).attributes.url)).status;
    expect([await download("/a%41+"), await download("/a%2541+")]).toEqual([500, 200]);
  });

  test("a spilled file is out of the state, and still whole", async () => {
    panel.server.spillAboveBytes = 1000;
    const jar = Buffer.alloc(100_000, "\xff\0x", "latin1");
    await send("POST", "/files/write?file=/a.jar", jar);
    expect(JSON.stringify(panel.server.files.get("/a.jar")).length).toBeLessThan(200);
    const { url } = (await send("GET", "/files/download?file_path=/a.jar")).attributes;
    expect(url).toContain(panel.node.url);
    expect(jar.equals(Buffer.from(await (await fetch(url)).arrayBuffer()))).toBe(true);
  });
});

test("PebbleHost refuses a backup task, and Pelican also deletes files", async () => {
  const cron = { minute: "0", hour: "4", day_of_month: "*", month: "*", day_of_week: "*" };
  const { id } = (await send("POST", "/schedules", { name: "n", ...cron })).attributes;
  const task = { payload: "plugins", time_offset: 0, sequence_id: 1, continue_on_failure: false };
  expect((await send("POST", `/schedules/${id}/tasks`, { ...task, action: "backup" })).status).toBe(422);
  panel.dialect.pelican = true;
  await send("POST", `/schedules/${id}/tasks`, { ...task, action: "delete_files" });
  await send("POST", `/schedules/${id}/execute`);
  expect((await send("GET", "/files/list?directory=/plugins")).status).toBe(404);
});

test("Pelican has its own description route, numbers for databases and its own spelling of a permission", async () => {
  panel.dialect.pelican = true;
  await send("POST", "/settings/rename", { name: "n", description: "ignored" });
  expect(panel.server.description).toBe("");
  await send("POST", "/settings/description", { description: "taken" });
  expect(panel.server.description).toBe("taken");
  expect((await send("POST", "/databases", { database: "one", remote: "%" })).attributes.id).toEqual(
    expect.any(Number),
  );
  const permissions = ["database.view_password", "database.view-password"];
  const user = await send("POST", "/users", { email: "friend@example.com", permissions });
  expect(user.attributes.permissions).toEqual(["database.view-password", "websocket.connect"]);
});
