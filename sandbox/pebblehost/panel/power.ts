// The game's process, as the node runs it.
import { where } from "../../core/records";
import type { Panel } from "./call";
import { bytesOf, putFile } from "./disk";
import { loadAsGame, storeAsGame } from "./properties-game";
import { rewriteAsNode } from "./properties-node";
import type { GameServer, PowerState } from "./state";

export const POWER_SIGNALS = ["start", "stop", "restart", "kill"];
const PROPERTIES = "/server.properties";
/** A stop that takes longer ends in a kill. */
const STOP_PATIENCE_MS = 600_000;
/** A second crash within this time is not followed by a start. */
const CRASH_LOOP_MS = 60_000;

export function powerState({ running, process }: GameServer): PowerState {
  return running ? (process.phase ?? "running") : "offline";
}

/** Does the work at its time, unless the process has been stopped or started since. */
function later(panel: Panel, { process }: GameServer, at: number, work: (at: number) => void): void {
  const { turn } = process;
  panel.agenda.at(at, () => process.turn === turn && work(at));
}

function enter(server: GameServer, state: "starting" | "stopping" | "offline", busyUntil: number): void {
  const { process } = server;
  server.running = state !== "offline";
  Object.assign(process, { phase: server.running ? state : undefined, busyUntil, turn: process.turn + 1 });
}

function saveSettings(panel: Panel, server: GameServer, at: number): void {
  const { game, process } = server;
  if (game.version === "none" || !process.settings) return;
  putFile(panel, server, PROPERTIES, storeAsGame(process.settings, game.version, at), at);
}

/** First the node rewrites the file, then the game. False if the game cannot read it. */
function loadSettings(panel: Panel, server: GameServer, at: number): boolean {
  const { game, process } = server;
  let file = bytesOf(panel, server.files.get(PROPERTIES)) ?? Buffer.alloc(0);
  if (panel.dialect.nodeRewritesProperties) {
    const port = String(where(server.allocations, ({ isDefault }) => isDefault)[0]?.port);
    file = rewriteAsNode(file, { "server-ip": "0.0.0.0", "server-port": port, "query.port": port });
    putFile(panel, server, PROPERTIES, file, at);
  }
  if (game.version === "none") return true;
  process.settings = loadAsGame(file, game.version);
  saveSettings(panel, server, at);
  return process.settings !== undefined;
}

function crashAt(panel: Panel, server: GameServer, at: number): void {
  const { process } = server;
  enter(server, "offline", at);
  if (at - (process.crashedAt ?? -Infinity) < CRASH_LOOP_MS) return;
  process.crashedAt = at;
  launch(panel, server, at, true);
}

function launch(panel: Panel, server: GameServer, at: number, afterCrash = false): void {
  const { game, process } = server;
  const bootMs = game.bootMs ?? panel.world.asyncMs;
  // The node takes signals again once the process exists, ready or not.
  enter(server, "starting", at + Math.min(bootMs, panel.world.asyncMs));
  process.startedAt = at;
  server.starts += 1;
  const readable = loadSettings(panel, server, at);
  if (!readable || game.start === "crashes" || (game.start === "crashesOnce" && !afterCrash)) {
    later(panel, server, at + Math.min(bootMs, CRASH_LOOP_MS / 2), (due) => crashAt(panel, server, due));
  } else if (game.start !== "neverReady") {
    later(panel, server, at + bootMs, () => delete process.phase);
  }
}

/** The caller is not told whether the signal was dropped. */
export function signalPower(panel: Panel, server: GameServer, signal: string, at: number): void {
  const dropped = signal !== "kill" && at < server.process.busyUntil;
  (dropped ? server.dropped : server.received).push({ action: "power", payload: signal, at });
  if (dropped) return;
  if (signal === "kill") enter(server, "offline", at);
  else if (!server.running) {
    if (signal !== "stop") launch(panel, server, at);
  } else if (signal !== "start") {
    const stoppedAt = at + Math.min(server.game.stopMs ?? panel.world.asyncMs, STOP_PATIENCE_MS);
    enter(server, "stopping", stoppedAt);
    later(panel, server, stoppedAt, () =>
      signal === "restart" ? launch(panel, server, stoppedAt) : enter(server, "offline", stoppedAt),
    );
  }
}

function liveSetting(line: string): [key: string, value: string] | undefined {
  const [, state, minutes] = /^\/?(?:whitelist (on|off)|setidletimeout (\d+))$/.exec(line) ?? [];
  if (state) return ["white-list", String(state === "on")];
  return minutes ? ["player-idle-timeout", minutes] : undefined;
}

/** False if there is no process to take it. */
export function typeCommand(panel: Panel, server: GameServer, text: string, at: number): boolean {
  if (!server.running) return false;
  for (const line of text.split(/\r?\n/)) {
    server.received.push({ action: "command", payload: line, at });
    const changed = liveSetting(line);
    if (!changed) continue;
    // The game writes all that it holds, which undoes any edit since its start.
    server.process.settings?.set(...changed);
    saveSettings(panel, server, at);
  }
  return true;
}
