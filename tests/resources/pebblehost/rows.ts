import assert from "node:assert/strict";
import { join } from "node:path";
import type { Sandbox } from "../../../sandbox";
import type { Table } from "../../support/row";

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

const vendorOnly = { panel: ["pterodactyl"], pelican: [true] };
const siteNamed = (name: string) => join(__dirname, "..", "..", "fixtures", "sites", name);
const isFolders = (path: string) => /^\/(mods|extras)\//.test(path);

/** The files under a folder, by their paths from it. */
export const filesUnder = ({ pebblehost }: Sandbox, folder: string) =>
  Object.fromEntries(
    [...pebblehost.server.files]
      .filter(([path, { content }]) => content && path.startsWith(`/${folder}/`))
      .map(([path, { content }]) => [path.slice(folder.length + 2), String(content)]),
  );

export const pebblehost: Table = {
  simulator: "pebblehost",
  dialectRuns: 6,
  unworkable: { cloudflare: ["blocks403", "blocks503", "blocksAsText"] },
  rows: [
    {
      // Its times are rare, so that a live run restarts nobody's server.
      type: "pebblehost:Schedule",
      create: {
        args: {
          server,
          cron: " 0  04 29 Feb *",
          tasks: [{ command: 'say "R&D" é' }, { power: "restart", delaySeconds: 60 }],
        },
        holds: { cron: "0 4 29 2 *", isActive: true, tasks: firstTasks },
      },
      update: {
        args: {
          name: "Nightly <stop>",
          cron: "@yearly",
          tasks: [
            { command: "save-all", continueOnFailure: true },
            { command: 'say "R&D" é', delaySeconds: 5 },
            { power: "stop", delaySeconds: 900 },
          ],
        },
        holds: { name: "Nightly <stop>", cron: "0 0 1 1 *", isActive: true, tasks: laterTasks },
      },
      invariant(sandbox) {
        const whole = [["0 4 29 2 *", firstTasks].join(), ["0 0 1 1 *", laterTasks].join()];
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
    {
      type: "pebblehost:Subuser",
      notLive: "it would invite a stranger",
      create: {
        args: { server, email: "Friend@example.com", permissions: ["file.sftp", "control.console", "file.sftp"] },
        holds: { email: "friend@example.com", granted: ["control.console", "file.sftp"] },
      },
      update: { args: { permissions: ["file.read", "websocket.connect"] }, holds: { granted: ["file.read"] } },
      replace: { args: { email: "new@example.com" }, holds: { email: "new@example.com", granted: ["file.read"] } },
      unworkable: { unregisteredSubuser: ["refused"] },
      held: ({ pebblehost }) =>
        onServer(pebblehost.server.subusers.values()).map((held) => ({
          ...held,
          granted: held.permissions.filter((name) => !name.startsWith("websocket.")),
        })),
    },
    {
      type: "pebblehost:Variable",
      create: { args: { server, name: "MAX_PLAYERS", value: 50 }, holds: { key: "MAX_PLAYERS", value: "50" } },
      update: { args: { value: " 60\n" }, holds: { key: "MAX_PLAYERS", value: "60" } },
      replace: { args: { name: "Extra Java Arguments" }, holds: { key: "JAVA_ARGS", value: "60" } },
      held: ({ pebblehost }) =>
        onServer(
          [...pebblehost.server.variables].map(([key, held]) => ({
            id: key,
            key,
            value: held.value ?? held.defaultValue,
          })),
        ),
    },
    {
      type: "pebblehost:Allocation",
      create: { args: { server, notes: "Web map" }, holds: { notes: "Web map", isDefault: false } },
      update: { args: { notes: "" }, holds: { notes: null } },
      held: ({ pebblehost }) => onServer(pebblehost.server.allocations.values()),
    },
    {
      type: "pebblehost:FirewallRule",
      notLive: "it could lock players out",
      create: {
        args: { server, port: 25565, source: "203.0.113.7/32", allow: true, priority: 5 },
        holds: { port: 25565, ip: "203.0.113.7", allow: true, priority: 5 },
      },
      update: {
        args: { port: 25566, source: "2001:DB8:0::/48", allow: false },
        holds: { port: 25566, ip: "2001:db8::/48", allow: false, priority: 5 },
      },
      unworkable: vendorOnly,
      held: ({ pebblehost }) => onServer(pebblehost.server.firewall.values()),
    },
    {
      type: "pebblehost:File",
      create: {
        args: { server, path: "/plugins/R&D #1 a+b %20é?.yml", content: "\uFEFF {not json\r\n" },
        holds: { path: "/plugins/R&D #1 a+b %20é?.yml", content: " {not json\n" },
      },
      update: { args: { content: "<html>é</html>" }, holds: { content: "<html>é</html>" } },
      replace: { args: { path: "motd.txt" }, holds: { path: "/motd.txt", content: "<html>é</html>" } },
      held: ({ pebblehost }) =>
        [...pebblehost.server.files]
          .filter(([path, { content }]) => content && !isFolders(path) && path !== "/server.properties")
          .map(([path, { content }]) => ({ id: server + path, path, content: String(content) })),
    },
    {
      type: "pebblehost:Folder",
      create: {
        args: { server, source: siteNamed("one"), path: "/mods/" },
        holds: { files: [".pulumi-hostkit.json", "assets/one.js", "assets/site.css", "index.html"] },
      },
      update: {
        args: { source: siteNamed("two") },
        holds: { files: [".pulumi-hostkit.json", "assets/site.css", "assets/two.js", "index.html"] },
      },
      replace: {
        args: { path: "extras", exclude: ["assets"] },
        holds: { files: [".pulumi-hostkit.json", "index.html"] },
      },
      drift: { exclude: ["*.js"] },
      invariant({ pebblehost: { server: held } }) {
        for (const { action, path } of held.fileChanges.splice(0))
          assert.ok(action !== "write" || path.includes("/.pulumi-hostkit"), `${path} was written in place`);
      },
      held: (sandbox) =>
        ["mods", "extras"]
          .map((folder) => ({ id: `${server}/${folder}`, files: Object.keys(filesUnder(sandbox, folder)).sort() }))
          .filter(({ files }) => files.length > 0),
    },
    {
      type: "pebblehost:Properties",
      disruptive: "it changes the server's settings",
      create: { args: { server, values: { motd: "§aWelcome: all", pvp: false } }, holds: { pvp: "false" } },
      update: { args: { values: { pvp: true, "max-players": 40 } }, holds: { pvp: "true", players: "40" } },
      drift: { values: { pvp: false, "max-players": 40 } },
      held({ pebblehost }) {
        const text = String(pebblehost.server.files.get("/server.properties")?.content ?? "");
        // A start writes the default of a key that is absent.
        const [pvp = "true", players] = ["pvp", "max-players"].map(
          (key) => new RegExp(`^${key}=(.*)`, "m").exec(text)?.[1],
        );
        return onServer([{ id: "server.properties", pvp, players }]);
      },
    },
    {
      // How often it restarts under each fault is counted in power/restart.test.ts.
      type: "pebblehost:Restart",
      disruptive: "it restarts the server",
      holdsNothing: true,
      create: { args: { server, triggers: [{ hash: "a" }] }, holds: { state: "running" } },
      update: { args: { triggers: [{ hash: "b" }], warning: "say Restarting" }, holds: { state: "running" } },
      drift: false,
      held: ({ pebblehost }) => onServer([{ id: "restart", state: pebblehost.powerState() }]),
    },
    {
      type: "pebblehost:Player",
      notLive: "it would make a stranger an operator",
      create: {
        args: { server, name: "Builder_1", whitelisted: true, operator: true },
        holds: { name: "Builder_1", lists: ["whitelist", "operators"] },
      },
      update: {
        args: { whitelisted: false, operator: false, banned: true, banReason: "Griefing" },
        holds: { name: "Builder_1", lists: ["bans"], reason: "Griefing" },
      },
      replace: { args: { name: "Builder_2" }, holds: { name: "Builder_2", lists: ["bans"], reason: "Griefing" } },
      unworkable: vendorOnly,
      held({ pebblehost: { server: held } }) {
        const lists = ["whitelist", "operators", "bans"];
        const everyone = new Map(lists.flatMap((list) => [...held[list]]));
        return [...everyone].map(([uuid, player]) => ({
          ...player,
          id: `${server}/${player.name.toLowerCase()}`,
          lists: lists.filter((list) => held[list].has(uuid)),
        }));
      },
    },
    {
      type: "pebblehost:ServerSettings",
      create: {
        args: { server, name: "R&D", subdomain: "Play.my.pebble.host", timeZone: "europe/berlin" },
        holds: { name: "R&D", description: "", subdomain: "play", timezone: "Europe/Berlin", whitelistEnabled: false },
      },
      update: {
        args: { description: "Two\r\nlines\n", subdomain: "", timeZone: "UTC", whitelistEnabled: true },
        holds: { name: "R&D", description: "Two\nlines", subdomain: null, timezone: "Etc/GMT", whitelistEnabled: true },
      },
      unworkable: vendorOnly,
      held({ pebblehost }) {
        const { name, description, subdomain, timezone, whitelistEnabled } = pebblehost.server;
        return onServer([{ id: "settings", name, description, subdomain, timezone, whitelistEnabled }]);
      },
    },
  ],
};
