import { z } from "zod";
import { multicraftApi } from "../../../provider/clients/multicraft";
import { number, text, textOrEmpty } from "../../../provider/clients/replies";
import { autoName, defineObject, inPlace, line, remark } from "../../../provider/declaration";
import { isKind, lackedBy, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { isStockCommand } from "./built-ins";
import { createRecord, findRecords, LEVELS, listRecords, readRecord, role, roleAt, updateRecord } from "./records";
import { onServer, serverArgument } from "./server";

const commandFields = z.object({
  name: text,
  level: number,
  chat: textOrEmpty,
  response: textOrEmpty,
  run: textOrEmpty,
});

const command = defineObject({
  type: "pebblehost/multicraft:Command",
  api: multicraftApi,
  evidence: "vendor docs",
  inputs: {
    /** The server's number, such as `123456`, or its name. */
    server: serverArgument,
    /** The label, unique on the server. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(128))),
    /** The console line to run, such as `save-all`. */
    run: inPlace(remark(128).optional()),
    /** The lowest role that may use it. A new command takes `owner`. */
    role: inPlace(role.optional()),
    /** The word with which players call it in chat. A new command has none. */
    chat: inPlace(remark(128).optional()),
    /** What the player who calls it is told. A new command says nothing. */
    response: inPlace(remark(128).optional()),
  },
  parent: onServer,
  identity: ["name"],

  review(_args, { given, problem, creating }) {
    if (creating && !given("run") && !given("response")) problem("run", "is required, unless there is a response");
  },

  list: async (api, server) =>
    (await listRecords(api, "Command", server.id)).map((listed) => ({
      ...listed,
      vendorCreated: isStockCommand(listed.name),
    })),

  async detail(api, { id }) {
    const { level, ...fields } = await readRecord(api, "Command", id, commandFields);
    return { ...fields, role: roleAt(level) };
  },

  create: (api, { name, run = "", role = "owner", chat = "", response = "" }, { parent }) =>
    createRecord(api, "Command", { server_id: parent.id, name, role, chat, response, run }),

  async converge(api, { id }, { name, run, role, chat, response }, { changed }) {
    if (!changed("name", "run", "role", "chat", "response")) return;
    await updateRecord(api, "Command", id, { name, run, level: role && LEVELS[role], chat, response });
  },

  async delete(api, { id, name }, { parent, waitFor }) {
    let users: string[] = [];
    const unused = async (): Promise<boolean> => {
      users = (await findRecords(api, "Schedule", parent.id, "command", id)).map((schedule) => `"${schedule.name}"`);
      return users.length === 0;
    };
    // A schedule that names the command in plain text may be on its way out in this same run.
    await waitFor("its schedules to go", unused, { seconds: 15 }).catch((error: unknown) => {
      // Where the host has turned schedules off, none runs.
      if (lackedBy(error)) return;
      if (!isKind(error, "timeout")) throw error;
      refuse(
        `The command "${name}" was not deleted, because these schedules would fail without it: ${users.join(", ")}.\n` +
          "Remove them, or give them another command.",
      );
    });
    await api.send("deleteCommand", { id });
  },
});

/**
 * A stored console line on a Multicraft server, for schedules and players to run. One in use is never deleted.
 *
 * @example
 * ```ts
 * const day = new pebblehost.multicraft.Command("day", { server: 123456, run: "time set day" });
 * new pebblehost.multicraft.Schedule("sunrise", { server: 123456, command: day.id, every: "1h" });
 * ```
 *
 * @importId `123456/<id>`: the server, then the command's id or name.
 */
export class Command extends resourceClass(command) {}
export type CommandArgs = ArgsOf<typeof command>;
