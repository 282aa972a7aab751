import { z } from "zod";
import { pebblehostApi, type PebblehostClient } from "../../../provider/clients/pebblehost";
import { defineObject, ignoringCase, inPlace, keysOf, line, output, replaces } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import type { GameServer } from "../server/attributes";
import { onGameServer, serverArgument } from "../server/server";
import { readRoster } from "./roster";

const ROUTES = { banned: "ban", whitelisted: "whitelist", operator: "op" };
type List = keyof typeof ROUTES;
const LISTS = keysOf(ROUTES);

interface Editor {
  parent: GameServer;
  exclusively<T>(key: string, task: () => Promise<T>): Promise<T>;
}

/** Each list is one file on the server, so its edits go one at a time. */
function edit(
  api: PebblehostClient,
  run: Editor,
  method: "PUT" | "DELETE",
  list: List,
  body: object,
): Promise<unknown> {
  const path = `${run.parent.path}/minecraft/players/${ROUTES[list]}`;
  return run.exclusively(path, () => api.send(method, path, { body, repeatable: method === "PUT" }));
}

function entryFor(list: List, { name, banReason }: { name: string; banReason?: string }): object {
  return list === "banned" ? { name, reason: banReason ?? "Banned by an operator." } : { name };
}

const player = defineObject({
  type: "pebblehost:Player",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The Minecraft name. */
    name: replaces(line(16).min(3).regex(/^\S*$/, "must be a Minecraft name, without spaces"), ignoringCase),
    /** On the whitelist, which `ServerSettings` turns on. By default, false. */
    whitelisted: inPlace(z.boolean().default(false)),
    /** An operator. By default, false. */
    operator: inPlace(z.boolean().default(false)),
    /** Banned. By default, false. */
    banned: inPlace(z.boolean().default(false)),
    /** What a banned player is told. */
    banReason: inPlace(line(255).min(3).optional(), { changesWith: ["banned"] }),
  },
  outputs: {
    /** The player's Minecraft UUID. */
    uuid: output<string>({ changesWith: [], unless: (prior) => !prior.uuid }),
  },
  parent: onGameServer,
  identity: ["name"],
  timeoutMinutes: 5,

  review(args, { given, problem }) {
    if (given("banReason") && args.banned === false) problem("banReason", "needs banned: true");
    if (LISTS.every((list) => args[list] === false)) {
      problem(
        "whitelisted",
        "or operator or banned must be true. To take a player off every list, remove the resource",
      );
    }
  },

  async list(api, server) {
    const { lists } = await readRoster(api, server);
    const everyone = new Map(LISTS.flatMap((list) => lists[list]).map((member) => [member.name.toLowerCase(), member]));
    return [...everyone].map(([id, { name, uuid }]) => {
      const on = (list: List): (typeof lists)[List] => lists[list].filter((member) => member.name.toLowerCase() === id);
      return {
        id,
        name,
        uuid,
        whitelisted: on("whitelisted").length > 0,
        operator: on("operator").length > 0,
        banned: on("banned").length > 0,
        banReason: on("banned")[0]?.reason || null,
        // A name can have one UUID from online mode and another from offline mode.
        entries: LISTS.flatMap((list) => on(list).map((member) => ({ list, uuid: member.uuid }))),
      };
    });
  },

  async create(api, wanted, run) {
    const [first = "whitelisted"] = LISTS.filter((list) => wanted[list]);
    await edit(api, run, "PUT", first, entryFor(first, wanted));
    return wanted.name.toLowerCase();
  },

  // Additions come first, or a player who moves between lists would be on none, and so gone.
  async converge(api, live, wanted, run) {
    for (const list of LISTS.filter((name) => wanted[name])) {
      const reworded = list === "banned" && run.changed("banReason");
      if (!live[list] || reworded) await edit(api, run, "PUT", list, entryFor(list, wanted));
    }
    for (const { list, uuid } of live.entries) if (!wanted[list]) await edit(api, run, "DELETE", list, { uuid });
  },

  async delete(api, { entries }, run) {
    for (const { list, uuid } of entries.toReversed()) await edit(api, run, "DELETE", list, { uuid });
    await run.untilGone({
      seconds: 30,
      advice: "The server still lists the player. A plugin may put them back: remove them there.",
    });
  },
});

/**
 * A player's place on a Minecraft server's whitelist, operator list and ban list. Deleting it takes them off all three.
 * Stock Pterodactyl has no such lists.
 *
 * @example
 * ```ts
 * new pebblehost.Player("builder", { server: "1a2b3c4d", name: "Builder_1", whitelisted: true });
 * ```
 *
 * @importId `1a2b3c4d/builder_1`: the server, then the player's name.
 */
export class Player extends resourceClass(player) {}
export type PlayerArgs = ArgsOf<typeof player>;
