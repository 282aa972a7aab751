import { where } from "../../core/records";
import { refuse } from "../../core/refusal";
import { argument, type Call, listing, type Methods, serverOf } from "./call";
import { execute } from "./daemon";
import { commands } from "./records";
import type { Server } from "./state";
import { fieldPairs, rowOf } from "./tables";

function reachable(call: Call, name: string): Server {
  const server = serverOf(call, name);
  if (server.daemonDown) refuse("Can't connect to daemon (111: Connection refused)");
  return server.suspended ? refuse("This server is suspended.") : server;
}

function power(word: string): (call: Call) => void {
  return (call) => execute(reachable(call, "id"), `builtin:${word}`);
}

/** PebbleHost does not list these. */
export const backupMethods: Methods = { startServerBackup: power("backup") };

export const serverMethods: Methods = {
  listServersByOwner: (call) => {
    if (Number(argument(call, "user_id")) !== call.user.id) refuse("Access denied.");
    return {
      Servers: listing(
        call,
        where(call.panel.state.servers, ({ ownerId }) => ownerId === call.user.id),
      ),
    };
  },
  getServer: (call) => {
    const { id, name, players, suspended } = serverOf(call, "id");
    const more = { id, suspended: Number(suspended), daemon_id: 1, jarfile: "server.jar", world: "world" };
    const shown = { name, ip: "198.51.100.30", port: 25565, players, memory: 4096 };
    return { Server: { ...shown, ...(call.panel.dialect.serverAccess === "wider" && more) } };
  },
  updateServer: (call) => {
    const server = serverOf(call, "id");
    const { name = server.name, players = server.players, ...others } = Object.fromEntries(fieldPairs(call));
    if (call.panel.dialect.serverAccess === "minimal" || Object.keys(others).length > 0) refuse("Access denied.");
    Object.assign(server, { name, players: Number(players) || 0 });
  },
  getServerStatus: (call) => {
    const { id, running, daemonDown, players: maxPlayers } = serverOf(call, "id");
    const online = where(call.panel.state.players, (player) => player.server_id === id && player.status === "online");
    const players = online.map(({ id, name, ip }) => ({ id, name, ip }));
    const withList = !["", "0"].includes(argument(call, "player_list", "0"));
    return {
      status: running && !daemonDown ? "online" : "offline",
      onlinePlayers: online.length,
      maxPlayers,
      ...(withList && { players }),
    };
  },
  getServerResources: (call) =>
    serverOf(call, "id").running ? { cpu: 5, memory: 25, quota: 0 } : { cpu: 0, memory: 0, quota: 0 },
  startServer: power("start"),
  stopServer: power("stop"),
  restartServer: power("restart"),
  killServer: power("kill"),
  sendConsoleCommand: (call) => execute(reachable(call, "server_id"), argument(call, "command")),
  runCommand: (call) => execute(reachable(call, "server_id"), String(rowOf(call, commands, "command_id").run)),
  getServerLog: (call) => serverOf(call, "id").log.map((line) => ({ line })),
  clearServerLog: (call) => {
    serverOf(call, "id").log = [];
  },
  // Nobody plays here, so the chat is always empty.
  getServerChat: (call) => void serverOf(call, "id"),
  clearServerChat: (call) => void serverOf(call, "id"),
};
