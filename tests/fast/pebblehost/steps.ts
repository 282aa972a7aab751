import { succeeded } from "../../support/program";
import { stepsOf } from "../../support/steps";

export const HOUR = 3_600_000;
const onPanel = (type: string, args = {}) => stepsOf(`pebblehost:${type}`, { server: "1a2b3c4d", ...args });
const onMulticraft = (type: string, args = {}) => stepsOf(`pebblehost/multicraft:${type}`, { server: 123456, ...args });

export const panel = {
  schedule: onPanel("Schedule", { cron: "0 4 * * *", tasks: [{ power: "restart" }] }),
  database: onPanel("Database", { name: "plugins" }),
};

export const legacy = {
  schedule: onMulticraft("Schedule", { command: "Create Backup" }),
  command: onMulticraft("Command", { run: "save-all" }),
  database: onMulticraft("Database", { name: "stats" }),
};

/** After a refresh, nothing is planned. */
export async function expectSettled({ engine }, program) {
  succeeded(await engine.refresh());
  expect(await engine.preview(program)).toEqual([]);
}
