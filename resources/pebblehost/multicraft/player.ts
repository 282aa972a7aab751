import { z } from "zod";
import { multicraftApi } from "../../../provider/clients/multicraft";
import { flag, optionalNumber, text } from "../../../provider/clients/replies";
import { defineObject, ignoringCase, inPlace, line, replaces } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { createRecord, LEVELS, listRecords, readRecord, role, roleAt, updateRecord } from "./records";
import { onServer, serverArgument } from "./server";

const playerFields = z.object({ name: text, level: optionalNumber, banned: flag });

/** The two values that the panel's own form sends. */
const checkboxValue = (on: boolean | undefined): string => (on ? "true" : "");

const player = defineObject({
  type: "pebblehost/multicraft:Player",
  api: multicraftApi,
  evidence: "vendor docs",
  inputs: {
    /** The server's number, such as `123456`, or its name. */
    server: serverArgument,
    /** The Minecraft name. */
    name: replaces(line(128), ignoringCase),
    /** Decides which of the panel's commands they may use. A new player takes `none`. */
    role: inPlace(role.optional(), { vendorDefault: "none" }),
    /** Multicraft's own ban, which is apart from the game's ban list. A new player is not banned. */
    banned: inPlace(z.boolean().optional(), { vendorDefault: false }),
  },
  parent: onServer,
  identity: ["name"],

  list: (api, server) => listRecords(api, "Player", server.id),

  async detail(api, { id }) {
    const { name, level = 0, banned } = await readRecord(api, "Player", id, playerFields);
    // The panel makes a record for everyone who joins.
    return { name, role: roleAt(level), banned, vendorCreated: level <= LEVELS.guest && !banned };
  },

  create: (api, { name }, { parent }) => createRecord(api, "Player", { server_id: parent.id, name, op_command: 0 }),

  converge: (api, { id }, { role, banned }, { changed }) =>
    updateRecord(api, "Player", id, {
      level: changed("role") ? role && LEVELS[role] : undefined,
      banned: changed("banned") ? checkboxValue(banned) : undefined,
    }),

  delete: (api, { id }) => api.send("deletePlayer", { id }),
});

/**
 * A player's record on a Multicraft server. Someone who has joined before has one already, which must be adopted.
 *
 * @example
 * ```ts
 * new pebblehost.multicraft.Player("builder", { server: 123456, name: "Builder_1", role: "mod" });
 * ```
 *
 * @importId `123456/Builder_1`: the server, then the player's name or id.
 */
export class Player extends resourceClass(player) {}
export type PlayerArgs = ArgsOf<typeof player>;
