import type { Sandbox } from "../../sandbox";
import { eachWithSandbox } from "./support";

let sandbox: Sandbox;
eachWithSandbox((started) => (sandbox = started));

const DAY = 86_400_000;
const nightly = { name: "nightly", minute: "0", hour: "4", day_of_month: "*", month: "*", day_of_week: "*" };

async function send(method, path, body?, headers = {}) {
  const reply = await fetch(`${sandbox.env.PEBBLEHOST_BASE_URL}/api/client/servers/1a2b3c4d${path}`, {
    method,
    redirect: "manual",
    body: typeof body === "object" ? JSON.stringify(body) : body,
    headers: {
      authorization: `Bearer ${sandbox.env.PEBBLEHOST_TOKEN}`,
      accept: "application/json",
      "content-type": "application/json",
      ...headers,
    },
  });
  const text = await reply.text();
  return { status: reply.status, headers: reply.headers, text, ...(text.startsWith("{") && JSON.parse(text)) };
}

const addTask = (id, sequence_id, action, payload, time_offset = 0) =>
  send("POST", `/schedules/${id}/tasks`, { sequence_id, action, payload, time_offset, continue_on_failure: false });

test("tells a bad token, another account's token and a suspended server apart", async () => {
  expect((await send("GET", "", undefined, { authorization: "Bearer no" })).status).toBe(401);
  expect((await send("GET", "", undefined, { authorization: "Bearer no", accept: "*/*" })).status).toBe(302);
  const authorization = `Bearer ${sandbox.pebblehost.addAccount().token}`;
  expect((await send("GET", "/schedules", undefined, { authorization })).status).toBe(404);
  sandbox.pebblehost.server.conflict = "suspended";
  expect((await send("GET", "/schedules")).status).toBe(409);
  expect((await send("GET", "")).attributes.status).toBe("suspended");
});

test("an active schedule fires in the server's time zone with the tasks it has by then", async () => {
  const { server, settle } = sandbox.pebblehost;
  await send("POST", "/settings/timezone", { timezone: "Asia/Tokyo" });
  sandbox.clock.advance(DAY - (sandbox.clock.now() % DAY));
  const { id } = (await send("POST", "/schedules", { ...nightly, is_active: true })).attributes;
  await addTask(id, 9, "power", "restart", 60);
  sandbox.clock.advance(DAY);
  await addTask(id, 1, "command", "say Soon");
  sandbox.clock.advance(DAY);
  settle();
  expect(server.runs.map(({ tasks }) => tasks.length)).toEqual([1, 2]);
  expect(server.received.map(({ payload, at }) => `${new Date(at).toISOString().slice(11, 16)} ${payload}`)).toEqual([
    "19:01 restart",
    "19:00 say Soon",
    "19:01 restart",
  ]);
});

test("an update without is_active switches a schedule off, and bad cron is a 400", async () => {
  const { id } = (await send("POST", "/schedules", { ...nightly, is_active: true })).attributes;
  expect((await send("POST", `/schedules/${id}`, nightly)).attributes.is_active).toBe(false);
  expect((await send("POST", "/schedules", { ...nightly, hour: "24" })).status).toBe(400);
  expect((await send("POST", "/schedules", { ...nightly, hour: 4 })).errors[0].meta.source_field).toBe("hour");
});

test("creates can be throttled to two a minute", async () => {
  sandbox.pebblehost.dialect.createThrottle = "withRetryAfter";
  const create = (database) => send("POST", "/databases", { database, remote: "%" });
  await create("one");
  await create("two");
  const refused = await create("three");
  expect(refused.status).toBe(429);
  sandbox.clock.advance(Number(refused.headers.get("retry-after")) * 1000);
  expect((await create("three")).attributes.name).toBe("s654321_three");
});

test("unknown permissions are dropped, and implied ones added", async () => {
  const reply = await send("POST", "/users", { email: "a@example.com", permissions: ["file.sftp", "file.fly"] });
  expect(reply.attributes.permissions).toEqual(["file.sftp", "websocket.connect"]);
});

test("files are written raw, and upload URLs work once", async () => {
  expect((await send("POST", "/files/write?file=a/b.yml", "x: 1")).status).toBe(400);
  await send("POST", "/files/write?file=a/b.yml", "x: 1\n", { "content-type": "text/plain" });
  expect((await send("GET", "/files/contents?file=/a/b.yml")).text).toBe("x: 1\n");
  const { url } = (await send("GET", "/files/upload")).attributes;
  const body = new FormData();
  body.append("files", new Blob(["jar"]), "p.jar");
  const upload = async () => (await fetch(`${url}&directory=/plugins`, { method: "POST", body })).status;
  expect([await upload(), await upload()]).toEqual([200, 404]);
  expect(String(sandbox.pebblehost.server.files.get("/plugins/p.jar").content)).toBe("jar");
});

test("players are added by name and removed by UUID, but not on upstream Pterodactyl", async () => {
  await send("PUT", "/minecraft/players/op", { name: "Steve" });
  const [{ uuid }] = (await send("GET", "/minecraft/players")).opped;
  expect((await send("DELETE", "/minecraft/players/op", { name: "Steve" })).status).toBe(422);
  await send("DELETE", "/minecraft/players/op", { uuid });
  expect(sandbox.pebblehost.server.operators.size).toBe(0);
  sandbox.pebblehost.dialect.panel = "pterodactyl";
  expect((await send("GET", "/minecraft/players")).status).toBe(404);
});
