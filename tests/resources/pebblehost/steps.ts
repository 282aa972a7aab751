import { succeeded } from "../../support/program";
import { stepsOf } from "../../support/steps";

export const HOUR = 3_600_000;
const onPanel = (type: string, args = {}) => stepsOf(`pebblehost:${type}`, { server: "1a2b3c4d", ...args });
const onMulticraft = (type: string, args = {}) => stepsOf(`pebblehost/multicraft:${type}`, { server: 123456, ...args });

export const panel = {
  schedule: onPanel("Schedule", { cron: "0 4 * * *", tasks: [{ power: "restart" }] }),
  database: onPanel("Database", { name: "plugins" }),
  subuser: onPanel("Subuser", { email: "friend@example.com" }),
  variable: onPanel("Variable"),
  allocation: onPanel("Allocation"),
  rule: onPanel("FirewallRule", { port: 25565, allow: true }),
  file: onPanel("File", { content: "text\n" }),
  folder: onPanel("Folder", { path: "plugins" }),
  properties: onPanel("Properties"),
  restart: onPanel("Restart"),
  player: onPanel("Player", { name: "Builder_1" }),
  settings: onPanel("ServerSettings"),
};

export const legacy = {
  schedule: onMulticraft("Schedule", { command: "Create Backup" }),
  command: onMulticraft("Command", { run: "save-all" }),
  database: onMulticraft("Database", { name: "stats" }),
  player: onMulticraft("Player", { name: "Builder_1" }),
};

export const metal = {
  settings: stepsOf("pebblehost/dedicated:ServerSettings", { server: 123456 }),
  reverseDns: stepsOf("pebblehost/dedicated:ReverseDns", { ip: "192.0.2.10", hostname: "mail.example.com" }),
  install: stepsOf("pebblehost/dedicated:OsInstall", {
    server: 123456,
    os: "Debian 12",
    hostname: "box",
    password: "root-password",
    allowDataLoss: true,
  }),
};

/** After a refresh, nothing is planned. */
export async function expectSettled({ engine }, program) {
  succeeded(await engine.refresh());
  expect(await engine.preview(program)).toEqual([]);
}
