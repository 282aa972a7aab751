// A schedule holds the ids of a command and a player. People give their names.
import { z } from "zod";
import type { MulticraftClient } from "../../../provider/clients/multicraft";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import type { Place } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { suggest } from "../../../provider/text/suggest";
import { BUILT_IN_NAMES, builtInRun } from "./built-ins";
import { findRecords, listRecords, type Named, readRecord, unlessMissing } from "./records";

/** The name to show, followed by the other spellings. */
type Spelt = [name: string, ...aka: string[]];

const AUDIENCES: Named[] = [
  { id: "0", name: "server" },
  { id: "-1", name: "everyone" },
];

/** A resource's id has the server's in front. */
function idsOf(server: Place, id: string): string[] {
  return [id, `${server.id}/${id}`];
}

function pick(records: Named[], server: Place, typed: string): Named | undefined {
  return (
    records.find(({ id }) => idsOf(server, id).includes(typed)) ??
    records.find(({ name }) => name.toLowerCase() === typed.toLowerCase())
  );
}

function missing(noun: string, records: Named[], server: Place, typed: string): string {
  const names = records.map(({ name }) => name);
  return `The server ${server.id} has no ${noun} "${typed}". ${suggest(typed, names)}`;
}

export async function commandId(
  api: MulticraftClient,
  typed: string,
  { parent, progress }: { parent: Place; progress(message: string): void },
): Promise<string> {
  const commands = await listRecords(api, "Command", parent.id);
  const run = builtInRun(typed);
  // A built-in command may have been renamed, or translated.
  const found = pick(commands, parent, typed) ?? (run && (await findRecords(api, "Command", parent.id, "run", run))[0]);
  if (found) return found.id;
  if (!/^[1-9]\d*$/.test(typed)) {
    refuse(
      `${missing("command", commands, parent, typed)}\n` +
        "To schedule a console line, declare it as a pebblehost.multicraft.Command and give its id.",
    );
  }
  progress(
    `the server lists no command ${typed}, so the schedule only works if the host offers that one to all servers`,
  );
  return typed;
}

export async function describeCommand(api: MulticraftClient, server: Place, id: string): Promise<Spelt> {
  const fields = z.object({ name: text, run: textOrEmpty });
  const command = await readRecord(api, "Command", id, fields).catch(unlessMissing);
  if (!command) return [id, ...idsOf(server, id)];
  const { name, run } = command;
  return [name, ...idsOf(server, id), ...(run.startsWith("builtin:") ? [run, BUILT_IN_NAMES.get(run) ?? run] : [])];
}

export async function audienceId(api: MulticraftClient, server: Place, typed: string): Promise<string> {
  const general = pick(AUDIENCES, server, typed);
  if (general) return general.id;
  const players = await listRecords(api, "Player", server.id);
  return (pick(players, server, typed) ?? refuse(missing("player", [...AUDIENCES, ...players], server, typed))).id;
}

export async function describeAudience(api: MulticraftClient, server: Place, id: string): Promise<Spelt> {
  const found =
    pick(AUDIENCES, server, id) ?? (await readRecord(api, "Player", id, z.object({ name: text })).catch(unlessMissing));
  return [found?.name ?? id, ...idsOf(server, id)];
}
