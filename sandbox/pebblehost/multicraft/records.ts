import { own } from "../../core/records";
import { refuse } from "../../core/refusal";
import { argument, type Call, DetailedRefusal, isStock, type Methods, nowSeconds, serverOf } from "./call";
import { rowOf, save, type Table, tableMethods } from "./tables";

const LEVELS = { none: 0, guest: 10, user: 20, mod: 30, smod: 35, admin: 40, coowner: 45, owner: 50 };

const schedules: Table = {
  key: "schedules",
  kind: "Schedule",
  noun: "task",
  columns: {
    scheduled_ts: { label: "Scheduled Time", integer: true, required: true },
    last_run_ts: { label: "Last Run", integer: true },
    interval: { label: "Interval", integer: true },
    name: { label: "Name", required: true, maxLength: 64 },
    command: { label: "Command", integer: true, required: true },
    run_for: { label: "Run For", integer: true },
    status: { label: "Status", integer: true },
    args: { label: "Arguments", maxLength: 128 },
    hidden: { label: "Hidden", integer: true },
  },
};

export const commands: Table = {
  key: "commands",
  kind: "Command",
  noun: "command",
  columns: {
    name: { label: "Name", required: true, maxLength: 128 },
    level: { label: "Required Role", integer: true },
    prereq: { label: "Prerequisite", integer: true },
    chat: { label: "Chat", maxLength: 128 },
    response: { label: "Response", maxLength: 128 },
    run: { label: "Run", maxLength: 128 },
    hidden: { label: "Hidden", integer: true },
  },
};

const players: Table = {
  key: "players",
  kind: "Player",
  noun: "player",
  columns: {
    name: { label: "Name", required: true, maxLength: 128 },
    level: { label: "Role", integer: true },
    lastseen: { label: "Last Seen" },
    banned: { label: "Banned" },
    op: { label: "Op" },
    status: { label: "Status" },
    ip: { label: "IP" },
    previps: { label: "Previous IPs" },
    quitreason: { label: "Quit Reason" },
  },
};

/** Reads each field from the parameter of the given name. */
function valuesFrom(call: Call, parameters: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(parameters).map(([field, name]) => [field, argument(call, name)]));
}

export const recordMethods: Methods = {
  ...tableMethods(schedules),
  ...tableMethods(commands),
  ...tableMethods(players),
  // Its parameters are not named as the fields are, and `args` is not among them.
  createSchedule: (call) => {
    const parameters = {
      name: "name",
      scheduled_ts: "ts",
      interval: "interval",
      command: "cmd",
      status: "status",
      run_for: "for",
    };
    const values = valuesFrom(call, parameters);
    return { id: save(call, schedules, { server_id: serverOf(call).id }, values).id };
  },
  createCommand: (call) => {
    const values = valuesFrom(call, { name: "name", chat: "chat", response: "response", run: "run" });
    const level = own(LEVELS, argument(call, "role")) ?? 0;
    return { id: save(call, commands, { server_id: serverOf(call).id }, { ...values, level }).id };
  },
  createPlayer: (call) => {
    const parent = { server_id: serverOf(call).id };
    const player = save(call, players, parent, {
      name: argument(call, "name"),
      status: isStock(call) ? "" : "offline",
    });
    if (!["", "0"].includes(argument(call, "op_command", "0"))) {
      const name = "Op Server Owner";
      const command = save(call, commands, parent, { name, level: LEVELS.owner, run: `op ${player.name}` }).id;
      save(call, schedules, parent, { name, command, scheduled_ts: nowSeconds(call.panel) + 60 });
    }
    return { id: player.id };
  },
  assignPlayerToUser: (call) => {
    const player = rowOf(call, players, "player_id");
    const userId = Number(argument(call, "user_id"));
    // Unassigning works, yet is reported as a failure without a reason.
    if (userId === 0) throw new DetailedRefusal([]);
    if (!call.panel.state.users.has(userId)) refuse("User not found");
    player.level = userId === call.user.id ? LEVELS.owner : LEVELS.none;
  },
};
