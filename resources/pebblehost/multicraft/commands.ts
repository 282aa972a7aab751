// The command line's view of a game server on Multicraft.
import { z } from "zod";
import type { MulticraftClient } from "../../../provider/clients/multicraft";
import { collection, text } from "../../../provider/clients/replies";
import type { Commands, Place, Subject, Waiter } from "../../../provider/declaration";
import { consoleLine } from "../console-line";

export const commands: Commands<Subject<MulticraftClient, Place, Waiter>> = {
  async status({ api, live: { id, aka = [] } }) {
    const { status } = await api.send("getServerStatus", { id, player_list: 0 }, z.object({ status: text }));
    return { place: aka[0] ?? id, live: status, since: null, problems: status === "online" ? [] : [`it is ${status}`] };
  },

  async logs({ api, live: { id } }) {
    // The panel gives only its latest lines, so what is new is found by where they overlap with the ones before.
    let [seen, last] = [Buffer.alloc(0), new Array<string>()];
    async function size(): Promise<number> {
      const lines = (await api.send("getServerLog", { id }, collection(z.object({ line: text })))).map(
        ({ line }) => line,
      );
      const dropped = last.findIndex((_, from) => last.slice(from).every((line, at) => lines[at] === line));
      const added = lines.slice(dropped < 0 ? 0 : last.length - dropped);
      [seen, last] = [Buffer.concat([seen, ...added.map((line) => Buffer.from(`${line}\n`))]), lines];
      return seen.length;
    }
    return [{ process: "game", id, size, read: async (start, end) => seen.subarray(start, end) }];
  },
  followMs: 3000,

  async run({ api, live: { id } }, words, terminal) {
    const command = consoleLine(words);
    await terminal.confirm(`send "${command}" to the console of server ${id}.`);
    await api.send("sendConsoleCommand", { server_id: id, command });
    return 0;
  },
};
