import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { collection, text } from "../../../provider/clients/replies";
import { defineObject, inPlace, line, replaces, setOf, sortedSet } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { item, listOf } from "../replies";
import { onGameServer, serverArgument } from "./server";

/** The panel may grant these unasked. */
const IMPLIED = ["websocket.connect", "websocket.logs"];

/** Pelican spells one permission with a hyphen, and each panel drops the other's spelling in silence. */
const respelt = (name: string, joint: string): string =>
  name.replace(/^(database\.view)[_-](password)$/, `$1${joint}$2`);
const otherSpelling = (name: string): string => respelt(name, name.includes("_") ? "-" : "_");
const meanings = (names: string[]): string[] => sortedSet(names.map((name) => respelt(name, "_")));

/** The lists that could have led to these permissions, shortest first. */
function requestsFor(granted: string[]): string[][] {
  return IMPLIED.reduce(
    (lists, implied) => [...lists.map((list) => list.filter((name) => name !== implied)), ...lists],
    [sortedSet(granted)],
  ).filter((list) => list.length > 0);
}

const storedSubuser = z
  .object({ uuid: z.string(), email: z.string(), permissions: collection(text) })
  .transform(({ uuid, email, permissions: granted }) => {
    const [permissions = [], ...alike] = requestsFor(granted);
    return { id: uuid, stamp: uuid, email: email.toLowerCase(), permissions, aka: { permissions: alike }, granted };
  });

const permission = line()
  .toLowerCase()
  .regex(/^[\w-]+(\.[\w-]+)+$/, "must read group.name, such as control.console or file.sftp");

const subuser = defineObject({
  type: "pebblehost:Subuser",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The person's address. If it has no account, the panel either makes one or refuses. */
    email: replaces(
      line(191)
        .toLowerCase()
        .regex(/^[^@\s<>]+@[^@\s<>]+$/, "must be an e-mail address alone, such as friend@example.com"),
    ),
    /** All that they may do, such as `control.console`, `control.restart`, `file.read` or `file.sftp`. */
    permissions: inPlace(
      setOf(permission).refine((names) => names.length > 0, "must not be empty"),
      { normalize: meanings },
    ),
  },
  parent: onGameServer,
  identity: ["email"],

  list: (api, server) => api.send("GET", `${server.path}/users`, {}, listOf(storedSubuser)),

  async create(api, { email, permissions }, { parent, exclusively }) {
    const send = (): Promise<{ id: string }> =>
      api.send("POST", `${parent.path}/users`, { body: { email, permissions } }, item(storedSubuser));
    // Parallel creates on several servers would each try to make the person's account, and all but one would fail.
    return (await exclusively(`account of ${email}`, send)).id;
  },

  async converge(api, { id }, { permissions }, run) {
    if (!run.changed("permissions")) return;
    const grant = async (names: string[]): Promise<string[]> => {
      const request = { body: { permissions: names }, repeatable: true };
      const { granted } = await api.send("POST", `${run.parent.path}/users/${id}`, request, item(storedSubuser));
      return names.filter((name) => !granted.includes(name));
    };
    let dropped = await grant(permissions);
    if (dropped.some((name) => otherSpelling(name) !== name)) dropped = await grant(permissions.map(otherSpelling));
    if (dropped.length > 0) {
      refuse(
        `The panel knows no permission ${dropped.join(", ")}. The others were granted.\nCorrect it, or remove it.`,
      );
    }
  },

  delete: (api, { id }, { parent }) => api.send("DELETE", `${parent.path}/users/${id}`),
});

/**
 * Another person's access to a game server. Deleting it ends the access and leaves their panel account.
 *
 * @example
 * ```ts
 * new pebblehost.Subuser("moderator", {
 *   server: "1a2b3c4d",
 *   email: "moderator@example.com",
 *   permissions: ["control.console", "control.restart"],
 * });
 * ```
 *
 * @importId `1a2b3c4d/moderator@example.com`: the server, then the person's e-mail address or UUID.
 */
export class Subuser extends resourceClass(subuser) {}
export type SubuserArgs = ArgsOf<typeof subuser>;
