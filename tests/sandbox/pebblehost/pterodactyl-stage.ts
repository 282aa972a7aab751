// Sets the simulator up as the recorded installation was, and does what its host did between requests.
import fs from "node:fs";
import { join } from "node:path";
import { Clock } from "../../../sandbox";
import { type GameServer, startPebblehost } from "../../../sandbox/pebblehost/panel";

export const recording = JSON.parse(
  fs.readFileSync(join(__dirname, "../../fixtures/pterodactyl-observed.json"), "utf8"),
);

const ASYNC_MS = 5_000;
const VARIABLES = [
  ["MINECRAFT_VERSION", "Minecraft Version", "latest", "nullable|string|max:20"],
  ["SERVER_JARFILE", "Server Jar File", "server.jar", "required|regex:/^([\\w\\d._-]+)(\\.jar)$/"],
  ["BUILD_NUMBER", "Build Number", "latest", "required|string|max:20"],
  ["DL_PATH", "Download Path", "", "nullable|string"],
];

export async function startStage() {
  const clock = new Clock();
  clock.advance(Date.parse("2026-12-20T23:00:00Z") - clock.now());
  const panel = await startPebblehost({ clock, asyncMs: ASYNC_MS }, { panel: "pterodactyl" });
  const { tokens, servers: all } = panel.state;
  const owner = tokens.get(panel.env.PEBBLEHOST_TOKEN);
  owner.email = "owner@example.com";
  tokens.set("application key", { ...owner, refusal: "applicationKey" });
  tokens.set("key limited to another address", { ...owner, refusal: "otherAddress" });
  all.clear();
  const servers: Record<string, GameServer> = {};
  for (const { name, uuid, internal_id: id, owner: email, disk_mb, limits } of recording.servers) {
    const server = (servers[name] = panel.addServer(uuid.slice(0, 8)));
    Object.assign(server, { name, uuid, internalId: id, diskMb: disk_mb, limits, running: false });
    if (email !== owner.email) server.ownerId = 2;
    server.process.startedAt = 0;
    server.game.version = "none";
    server.allocations = new Map([[id, { id, port: 25_564 + id, notes: null, isDefault: true }]]);
    server.files = new Map([["/", server.files.get("/")]]);
    server.variables = new Map(
      VARIABLES.map(([key, name, value, rules]) => [
        key,
        { name, defaultValue: value, value, rules, editable: true, hidden: key === "DL_PATH" },
      ]),
    );
  }
  return { clock, panel, servers };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
type Step = (stage: Stage) => unknown;

const wait =
  (ms = 3 * ASYNC_MS): Step =>
  ({ clock }) =>
    clock.advance(ms);
const set =
  (changes: Record<string, Partial<GameServer>>): Step =>
  ({ servers }) => {
    for (const [name, change] of Object.entries(changes)) Object.assign(servers[name], change);
  };
const both =
  (...steps: Step[]): Step =>
  (stage) =>
    steps.forEach((step) => step(stage));
const write =
  (server: string, path: string, content: string | Buffer): Step =>
  ({ panel, servers }) =>
    panel.writeFile(path, content, servers[server]);
const forgetBackups = wait(600_000);

/** For each run, in the recording's order: what happened before the request of each index. */
export const preparations: Record<number, Step>[] = [
  {
    107: set({ survival: { newPorts: "off" } }),
    108: set({ survival: { newPorts: "noRange" } }),
    109: set({ survival: { newPorts: undefined, databasesOff: true } }),
    110: set({ survival: { databasesOff: false } }),
    119: set({ creative: { conflict: "suspended" } }),
    121: set({ creative: { conflict: "installing" } }),
    123: set({ creative: { installFailed: true } }),
    125: set({ creative: { conflict: "restoring", installFailed: false } }),
    127: set({ creative: { conflict: undefined }, survival: { nodeDown: true } }),
  },
  {
    0: set({ survival: { nodeDown: false } }),
    13: write("files", "/zero.txt", ""),
    67: wait(),
    75: forgetBackups,
    80: forgetBackups,
    81: wait(),
    89: wait(),
  },
  {
    9: wait(21_000),
    17: wait(),
    19: both(wait(), ({ servers }) => (servers.files.game.start = "crashes")),
    20: wait(4 * ASYNC_MS),
    22: ({ servers }) => (servers.files.game.start = "ready"),
  },
  {},
  {},
  {},
  {},
  {
    6: set({ lost: { ownerId: 2 } }),
    7: ({ panel }) => (panel.dialect.language = "translated"),
    11: set({ lost: { ownerId: 1 } }),
  },
  {
    0: both(
      set({ creative: { newPorts: "off", databasesOff: true }, lobby: { installFailed: true } }),
      write("small", "/fill.bin", Buffer.alloc(4_500_000)),
    ),
  },
  {},
];

/** Requests that overlapped, by run. Those of one inner list are sent at once. The others came too late to race. */
export const overlaps: Record<number, number[][]> = {
  0: [
    [69, 70, 71],
    [90, 91],
    [97, 95, 96],
    [99, 100],
  ],
  4: [[4, 7, 8]],
  9: [[2, 3]],
};

/** Requests that overlapped others, and were served at another place than the recording lists them in. */
const servedAt: Record<number, Record<number, number>> = { 3: { 7: 9.5, 20: 16.5, 39: 44.5 } };

export function inOrderServed(run: number, length: number) {
  const place = (index: number) => servedAt[run]?.[index] ?? index;
  return Array.from({ length }, (_, index) => index).sort((a, b) => place(a) - place(b));
}

/** Why a case cannot match, by run and index. */
export const notSimulated: Record<string, Record<number, number[]>> = {
  "tokens of sub-users": { 0: [83, 84, 85] },
  "packing and unpacking archives, and listings of what that made": { 1: [55, 56, 57, 58, 60], 8: [16] },
  "pulling a file from an address": { 1: [61, 62, 63, 64] },
  "the websocket": { 2: [0] },
};
