import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { defineSlot, inPlace, line, local } from "../../../provider/declaration";
import { isKind, outcomeUnknown } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { digest } from "../../../provider/text/digest";
import { onGameServer, serverArgument } from "../server/server";
import { isUp, startedSince, Watch } from "./watching";

const RESTARTS = "**The server restarts**, if it is running";

const restart = defineSlot({
  type: "pebblehost:Restart",
  api: pebblehostApi,
  evidence: "recorded",
  timeoutMinutes: 30,
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** Any values, such as `[plugins.content, settings.values]`. When they change, the server restarts once. */
    triggers: inPlace(z.array(z.unknown()), { unreadable: true }),
    /** A console line to send first, such as `say Restarting in 30 seconds`. */
    warning: local(line(1000).optional()),
    /** How long to wait before the restart, from 0 to 900. By default, 0. */
    delaySeconds: local(z.int().min(0).max(900).optional(), { normalize: (seconds) => seconds || undefined }),
  },
  parent: onGameServer,
  id: "restart",
  memo: {
    /** A restart is needed, and has not been seen to finish. */
    due: z.literal(true),
    /** When the restart signal was sent, and a digest of the triggers at that time. */
    signal: z.object({ at: z.number(), triggers: z.string() }),
  },

  describe: ({ changed }) => ({
    summary: { notes: changed("triggers") ? [RESTARTS] : [] },
    deletion: { loss: "nothing", note: "The server is left as it is" },
  }),

  detail: async () => ({}),

  async preview(_api, _live, _wanted, { phase, changed, unknown, memo }) {
    if (phase === "rehearse" || changed("triggers") || memo.due) return { notes: [RESTARTS] };
    return { notes: phase === "update" && unknown("triggers") ? ["**The server may restart**"] : [] };
  },

  async converge(api, _live, { triggers, warning, delaySeconds = 0 }, run) {
    const { memo, parent, progress } = run;
    if (run.phase !== "create" && !run.changed("triggers") && !memo.due) return;
    memo.due = true;
    const watch = new Watch(api, parent, run);

    async function signal(): Promise<number | undefined> {
      if (!isUp(await watch.cachedReading()) && !isUp(await watch.now())) return undefined;
      if (warning !== undefined) {
        // A lost warning, or a server that has just stopped, must not fail the restart.
        await api.send("POST", `${parent.path}/command`, { body: { command: warning } }).catch((error: unknown) => {
          const isOffline = isKind(error, "refused") && /o(n|ff)line/i.test(error.details.words ?? "");
          if (!outcomeUnknown(error) && !isOffline) throw error;
        });
      }
      if (delaySeconds > 0) progress(`restarting in ${delaySeconds} s`);
      await time.sleep(delaySeconds * 1000);
      // A restart would start a server that someone has stopped meanwhile.
      if (!isUp(await watch.now())) return undefined;
      const { at } = (memo.signal = { at: time.now(), triggers: digest(triggers) });
      await api.send("POST", `${parent.path}/power`, { body: { signal: "restart" } }).catch((error: unknown) => {
        if (outcomeUnknown(error)) return;
        delete memo.signal;
        throw error;
      });
      return at;
    }

    /** When an earlier, failed run sent its signal, if the server has acted on that signal. */
    async function earlierSignal(): Promise<number | undefined> {
      if (memo.signal?.triggers !== digest(triggers)) return undefined;
      const reading = await watch.now();
      return startedSince(reading, memo.signal.at) || ["starting", "stopping"].includes(reading.state)
        ? memo.signal.at
        : undefined;
    }

    const signalledAt = (await earlierSignal()) ?? (await signal());
    if (signalledAt !== undefined) await watch.untilBack(signalledAt);
    progress(
      signalledAt === undefined
        ? "the server is stopped, and stays so. It takes the changes at its next start"
        : "the server has restarted",
    );
    delete memo.due;
    delete memo.signal;
    run.learn({ triggers });
  },

  // A Restart has no object at the panel.
  delete: () => Promise.resolve(),
});

/**
 * Restarts a game server when it is created, and once each time that its `triggers` change, after the resources that they
 * come from. It never starts a stopped server, and fails unless the server comes back.
 *
 * @example
 * ```ts
 * const server = "1a2b3c4d";
 * const plugins = new pebblehost.Folder("plugins", { server, source: "./plugins", path: "plugins" });
 * new pebblehost.Restart("apply", {
 *   server,
 *   triggers: [plugins.content],
 *   warning: "say Restarting in 30 seconds",
 *   delaySeconds: 30,
 * });
 * ```
 *
 * @importId `1a2b3c4d/restart`: the server, then the word `restart`.
 */
export class Restart extends resourceClass(restart) {}
export type RestartArgs = ArgsOf<typeof restart>;
