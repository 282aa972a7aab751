import assert from "node:assert/strict";
import type { Sandbox } from "../../sandbox";
import type { Table } from "../support/row";

const server = "1a2b3c4d";
const onServer = <T extends { id: string | number }>(objects: Iterable<T>) =>
  [...objects].map((object) => ({ ...object, id: `${server}/${object.id}` }));

/** Each schedule, with its tasks in running order as `action payload +delay`. */
export const schedules = ({ pebblehost }: Sandbox) =>
  onServer(pebblehost.server.schedules.values()).map((schedule) => ({
    ...schedule,
    cron: schedule.cron.join(" "),
    tasks: schedule.tasks
      .toSorted((a, b) => a.sequenceId - b.sequenceId)
      .map(({ action, payload, timeOffset }) => `${action} ${payload} +${timeOffset}`),
  }));

const firstTasks = ['command say "R&D" é +0', "power restart +60"];
const laterTasks = ["command save-all +0", 'command say "R&D" é +5', "power stop +900"];

export const pebblehost: Table = {
  simulator: "pebblehost",
  unworkable: { cloudflare: ["blocks403", "blocks503", "blocksAsText"] },
  rows: [
    {
      type: "pebblehost:Schedule",
      create: {
        args: {
          server,
          cron: " 0  4 * * Mon-Fri",
          tasks: [{ command: 'say "R&D" é' }, { power: "restart", delaySeconds: 60 }],
        },
        holds: { cron: "0 4 * * 1-5", isActive: true, tasks: firstTasks },
      },
      update: {
        args: {
          name: "Nightly <stop>",
          cron: "@daily",
          tasks: [
            { command: "save-all", continueOnFailure: true },
            { command: 'say "R&D" é', delaySeconds: 5 },
            { power: "stop", delaySeconds: 900 },
          ],
        },
        holds: { name: "Nightly <stop>", cron: "0 0 * * *", isActive: true, tasks: laterTasks },
      },
      invariant(sandbox) {
        const whole = [["0 4 * * 1-5", firstTasks].join(), ["0 0 * * *", laterTasks].join()];
        for (const { isActive, cron, tasks } of schedules(sandbox)) {
          assert.ok(!isActive || whole.includes([cron, tasks].join()), "a half-built schedule is active");
        }
      },
      held: schedules,
    },
    {
      type: "pebblehost:Database",
      create: { args: { server, name: "plugins" }, holds: { label: "plugins", remote: "%", rotations: 0 } },
      update: { args: { passwordVersion: 2 }, holds: { label: "plugins", rotations: 1 } },
      replace: {
        args: { allowFrom: "203.0.113.%", allowDataLoss: true },
        holds: { label: "plugins", remote: "203.0.113.%", rotations: 0 },
      },
      drift: false,
      held: ({ pebblehost }) =>
        onServer(pebblehost.server.databases.values()).map((held) => ({ ...held, label: held.name.split("_").at(-1) })),
    },
  ],
};
