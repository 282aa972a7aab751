import * as pulumi from "@pulumi/pulumi";
import { pebblehost } from "pulumi-hostkit";

const config = new pulumi.Config();
// The 8 characters in the address of the server's page. The default is the sandbox's server.
const server = config.get("server") ?? "1a2b3c4d";

// Put your jars in ./plugins. What the plugins write on the server stays there.
const plugins = new pebblehost.Folder("plugins", { server, source: "./plugins", path: "plugins" });

const settings = new pebblehost.Properties("main", {
  server,
  values: { motd: "§aWelcome: all", "max-players": 40, difficulty: "normal", pvp: false },
});

new pebblehost.Schedule("nightly-restart", {
  server,
  cron: "55 3 * * *",
  tasks: [
    { command: "say Restarting in 5 minutes" },
    { command: "say Restarting in 1 minute", delaySeconds: 240 },
    { command: "save-all", delaySeconds: 50 },
    { power: "restart", delaySeconds: 10 },
  ],
});

const database = new pebblehost.Database("plugins", {
  server,
  name: "plugins",
  // `pulumi config set passwordVersion 2` gives it a new password.
  passwordVersion: config.get("passwordVersion"),
});

const login = new pebblehost.File("database", {
  server,
  path: "database.properties",
  content: pulumi.interpolate`url=${database.jdbcUrl}\nuser=${database.username}\npassword=${database.password}\n`,
});

new pebblehost.Restart("apply", {
  server,
  triggers: [plugins.content, settings.values, login.content],
  warning: "say Restarting for an update",
  delaySeconds: config.getNumber("delaySeconds") ?? 5,
});

export const jdbcUrl = database.jdbcUrl;
export const username = database.username;
export const password = database.password;
