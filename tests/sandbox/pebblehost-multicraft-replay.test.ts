import { createHmac } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { Clock } from "../../sandbox";
import { type MulticraftSandbox, startMulticraft } from "../../sandbox/pebblehost/multicraft";
import { differences, report } from "./pebblehost/comparison";

const recording = JSON.parse(fs.readFileSync(join(__dirname, "../fixtures/multicraft-observed.json"), "utf8"));

const KEY = "key";
const FREE = /^(ip|port|memory|host|link|password|lang|gauth_secret)$/;
/** How far each of the simulator's sequences is ahead of the recorded panel's. */
const OFFSETS = { Command: 5017, Schedule: 6, Player: 300 };

function addServer(panel: MulticraftSandbox, id: number, name: string, ownerId: number) {
  const server = panel.addServer();
  for (const command of panel.state.commands.values()) if (command.server_id === server.id) command.server_id = id;
  panel.state.servers.delete(server.id);
  panel.state.servers.set(id, Object.assign(server, { id, name, ownerId, players: 10, daemonDown: true }));
}

async function startStage() {
  const clock = new Clock();
  clock.advance(Date.parse("2026-12-20T23:00:00Z") - clock.now());
  const panel = await startMulticraft({ clock, asyncMs: 0 }, { panel: "stock", numbers: "numbers" });
  panel.state.users.clear();
  panel.state.servers.clear();
  for (const [index, name] of ["owner", "other", "friend", "leaver"].entries()) {
    const apiKey = name === "friend" ? undefined : KEY;
    panel.state.users.set(index + 2, { id: index + 2, name, email: `${name}@example.com`, password: "", apiKey });
  }
  for (const [index, name] of ["survival", "creative", "foreign", "live", "lost", "nosched"].entries()) {
    addServer(panel, index + 1, name, name === "foreign" ? 3 : 2);
  }
  return { clock, panel };
}

/** The conditions that the host had set for a request, by its run and index. */
function setConditions(panel: MulticraftSandbox, run: number, index: number, note = "") {
  const { state, dialect } = panel;
  const at = (...places: string[]) => places.includes(`${run}/${index}`);
  dialect.language = note.startsWith("German") || run === 5 ? "german" : "english";
  state.api = at("0/80", "7/5") ? "off" : undefined;
  if (at("0/81", "7/6")) state.api = "barred";
  state.servers.get(1).schedulesOff = note.startsWith("schedules switched off") || run === 8;
  state.servers.get(1).databasesOff = at("0/63") || run === 8;
  state.servers.get(6).schedulesOff = run === 3 && index < 19;
  if (at("0/79")) addServer(panel, 7, "german", 3);
  if (at("0/87")) state.failedLogins.count = 0;
}

/** The administrator's methods are not open to customers, so the simulator has controls in their place. */
function actAsHost(panel: MulticraftSandbox, { method, params }) {
  const server = panel.state.servers.get(Number(params.server_id ?? params.id));
  if (method === "deleteUser") panel.deleteUser(Number(params.id));
  else if (method === "setServerOwner") server.ownerId = Number(params.user_id);
  else server.suspended = method === "suspendServer";
}

function ourParams({ method, params }) {
  const shifted = (text: string, by = 0) => text.replace(/\d+/, (id) => String(Number(id) + by));
  const kind = /Command|Schedule|Player/.exec(method)?.[0];
  return {
    ...params,
    ...(params.id && { id: shifted(params.id, OFFSETS[kind]) }),
    ...(params.cmd && { cmd: shifted(params.cmd, OFFSETS.Command) }),
    ...(params.field === '["command"]' && { value: shifted(params.value, OFFSETS.Command) }),
  };
}

function withRecordedIds(method: string, reply) {
  const kind = /Command|Schedule|Player/.exec(method)?.[0];
  const { id, [kind]: row, [`${kind}s`]: names } = reply.data;
  if (id) reply.data.id = String(id - OFFSETS[kind]);
  if (row) row.id -= OFFSETS[kind];
  if (row?.command) row.command -= OFFSETS.Command;
  if (names && !Array.isArray(names)) {
    const entries = Object.entries(names).map(([key, name]) => [Number(key) - OFFSETS[kind], name]);
    reply.data[`${kind}s`] = Object.fromEntries(entries);
  }
  return reply;
}

async function send(panel: MulticraftSandbox, request, key: string) {
  const fields = {
    ...ourParams(request),
    _MulticraftAPIMethod: request.method,
    _MulticraftAPIUser: request.user ?? "owner",
  };
  const signature = createHmac("sha256", key).update(Object.entries(fields).flat().join("")).digest("hex");
  const body = new URLSearchParams({ ...fields, _MulticraftAPIKey: signature });
  const response = await fetch(panel.env.PEBBLEHOST_MULTICRAFT_URL, { method: "POST", body });
  expect([response.status, response.headers.get("content-type")]).toEqual([200, "text/html; charset=UTF-8"]);
  return withRecordedIds(request.method, await response.json());
}

test("the stock dialect answers as the recorded Multicraft did", async () => {
  const { panel } = await startStage();
  const mismatches: string[][] = [];
  let [total, byHost] = [0, 0];
  try {
    for (const [run, cases] of Object.values<{ note; request; reply }[]>(recording.runs).entries()) {
      for (const [index, { note, request, reply }] of cases.entries()) {
        total += 1;
        setConditions(panel, run, index, note);
        if (request.user === "admin") {
          actAsHost(panel, request);
          byHost += 1;
          continue;
        }
        const actual = await send(panel, request, note?.startsWith("wrong key") ? "wrong" : KEY);
        const found = differences(reply, actual, { free: FREE }, `${run}/${index}`);
        if (found.length > 0) mismatches.push(found);
      }
    }
  } finally {
    await panel.close();
  }
  report("multicraft", total - byHost - mismatches.length, total, [
    `${byHost} not simulated: the administrator's methods`,
  ]);
  expect(mismatches).toEqual([]);
  expect(panel.endpoint.crashes).toEqual([]);
});
