import * as pulumi from "@pulumi/pulumi";
import { pebblehost } from "pulumi-hostkit";

const config = new pulumi.Config();
// The 8 characters in the address of the server's page. The default is the sandbox's server.
const server = config.get("server") ?? "1a2b3c4d";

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

export const jdbcUrl = database.jdbcUrl;
export const username = database.username;
export const password = database.password;
