import assert from "node:assert/strict";
import { ref } from "../../../support/program";
import type { Table } from "../../../support/row";

const server = 123456;
const onServer = <T extends { id: number }>(objects: Iterable<T>) =>
  [...objects].map((object) => ({ ...object, id: `${server}/${object.id}` }));

const saveAll = { name: "save-all", type: "pebblehost/multicraft:Command", args: { server, run: "save-all flush" } };

export const multicraft: Table = {
  simulator: "multicraft",
  dialectRuns: 6,
  unworkable: {
    login: ["name"],
    apiPhp: ["html", "redirect", "notFound", "methodNotAllowed"],
    cloudflare: ["blocks403", "blocks503", "blocksAsText"],
  },
  rows: [
    {
      type: "pebblehost/multicraft:Command",
      create: { args: { server, run: "say &amp; <é>" }, holds: { run: "say &amp; <é>", level: 50, chat: "" } },
      update: {
        args: { name: `Q&A "it's"`, run: 'tellraw @a {"text":"&quot;"}', role: "mod", chat: "qa" },
        holds: { name: `Q&A "it's"`, run: 'tellraw @a {"text":"&quot;"}', level: 30, chat: "qa" },
      },
      held: ({ multicraft }) => onServer(multicraft.state.commands.values()),
    },
    {
      type: "pebblehost/multicraft:Schedule",
      needs: [saveAll],
      create: {
        args: { server, command: "admin say", args: "a b&c é", every: "6h", startAt: "2037-01-01 04:00 +01:00" },
        holds: { run: "builtin:asay", args: "a b&c é", interval: 21_600, scheduled_ts: 2_114_391_600, status: 0 },
      },
      update: {
        args: { name: "Save <all>", command: ref("save-all"), args: "", every: 86_400, runFor: "everyone" },
        holds: { name: "Save <all>", run: "save-all flush", args: "", interval: 86_400, run_for: -1, status: 0 },
      },
      drift: { startAt: "2036-06-01T00:00:00Z", every: "1h", enabled: false },
      invariant({ multicraft: { state } }) {
        assert.deepEqual(state.runs, []);
        for (const { status, interval, args } of state.schedules.values()) {
          assert.ok(status === 3 || interval !== 21_600 || args !== "", "a schedule is armed without its args");
        }
      },
      held: ({ multicraft: { state } }) =>
        onServer(state.schedules.values()).map((held) => ({ ...held, run: state.commands.get(held.command)?.run })),
    },
    {
      type: "pebblehost/multicraft:Database",
      create: {
        args: { server, name: "stats", password: "p@ss/&amp;word" },
        holds: { name: "customer_123456_stats", password: "p@ss/&amp;word" },
      },
      update: { args: { password: "another one" }, holds: { name: "customer_123456_stats", password: "another one" } },
      replace: {
        args: { name: "my_stats", allowDataLoss: true },
        holds: { name: "customer_123456_my_stats", password: "another one" },
      },
      // Stock picks the name and the password, and has room for one.
      onLive: { create: { args: { server, name: "stats" }, holds: {} }, update: undefined, replace: undefined },
      unworkable: { panel: ["stock"], databaseInfo: ["flat"] },
      // A refresh sees a changed password only in some dialects.
      drift: false,
      held: ({ multicraft }) => onServer(multicraft.state.databases.values()),
    },
    {
      type: "pebblehost/multicraft:Player",
      create: { args: { server, name: "Builder_1", role: "mod" }, holds: { name: "Builder_1", level: 30, banned: "" } },
      update: { args: { role: "none", banned: true }, holds: { name: "Builder_1", level: 0, banned: "true" } },
      replace: { args: { name: "Builder_2" }, holds: { name: "Builder_2", level: 0, banned: "true" } },
      held: ({ multicraft }) => onServer(multicraft.state.players.values()),
    },
    {
      type: "pebblehost/multicraft:FtpAccess",
      notLive: "it would let a stranger into the server's files",
      create: { args: { server, userId: 654321, mode: "ro" }, holds: { mode: "ro" } },
      update: { args: { mode: "RW" }, holds: { mode: "rw" } },
      held: ({ multicraft }) => onServer([...multicraft.server.ftpAccess].map(([id, mode]) => ({ id, mode }))),
    },
  ],
};
