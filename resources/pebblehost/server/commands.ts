// The command line's view of a game server on the current panel.
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import type { Commands, Subject, Waiter } from "../../../provider/declaration";
import { time } from "../../../provider/http/time";
import { consoleLine } from "../console-line";
import { sliceOfDownload } from "../files/node";
import { walk } from "../files/reading";
import { Watch } from "../power/watching";
import type { GameServer } from "./attributes";

const LOG = "logs/latest.log";

export const commands: Commands<Subject<PebblehostClient, GameServer, Waiter>> = {
  async status({ api, live: server, run }) {
    const place = server.attributes.name;
    if (server.attributes.is_suspended) return { place, live: "suspended", since: null, problems: ["it is suspended"] };
    const { state, uptimeMs } = await new Watch(api, server, run).cachedReading();
    const since = uptimeMs === undefined ? null : new Date(time.now() - uptimeMs).toISOString();
    return { place, live: state, since, problems: state === "running" ? [] : [`it is ${state}`] };
  },

  logs: async ({ api, live: server }) => [
    {
      process: "game",
      id: LOG,
      size: async () => (await walk(api, server, LOG.split("/")))[1]?.size,
      read: (start, end) => sliceOfDownload(api, server, LOG, start, end),
    },
  ],
  // Each look takes up to three of the panel's 256 calls a minute.
  followMs: 3000,

  async run({ api, live: server }, words, terminal) {
    const command = consoleLine(words);
    await terminal.confirm(`send "${command}" to the console of ${server.attributes.name} (${server.id}).`);
    await api.send("POST", `${server.path}/command`, { body: { command } });
    return 0;
  },
};
