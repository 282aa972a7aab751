// Watches a game's process through the panel's status, which the panel caches for 20 s.
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { optionalNumber, textOrEmpty } from "../../../provider/clients/replies";
import type { Waiter } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { item } from "../replies";
import type { GameServer } from "../server/attributes";

const CACHE_MS = 21_000;
/** From this uptime on, no cached reading of the old process can pass for one of a new process. */
const SETTLED_MS = 25_000;
/** Longer than the panel's cache, and longer than the node takes to restart a crashed game. */
const CONCLUSIVE_MS = 60_000;

export interface Reading {
  state: string;
  /** Nothing where the panel tells none. */
  uptimeMs: number | undefined;
}

const stats = item(
  z
    .object({
      current_state: textOrEmpty,
      state: textOrEmpty,
      resources: z.object({ uptime: optionalNumber }).nullish().catch(undefined),
    })
    .transform((reply): Reading => ({
      state: (reply.current_state || reply.state).toLowerCase(),
      uptimeMs: reply.resources?.uptime || undefined,
    }))
    .refine(({ state }) => state !== "", "has no state"),
);

export const isUp = ({ state }: Reading): boolean => state === "running" || state === "starting";
const isStopped = ({ state }: Reading): boolean => ["offline", "stopped", "exited", "dead", "created"].includes(state);

export class Watch {
  private last: { reading: Reading; since: number } | undefined;

  constructor(
    private readonly api: PebblehostClient,
    private readonly server: GameServer,
    private readonly run: Waiter,
  ) {}

  /** The panel's cached reading, which may be 20 s old. */
  async cachedReading(): Promise<Reading> {
    const reading = await this.api.send("GET", `${this.server.path}/resources`, {}, stats);
    this.last = { reading, since: time.now() };
    return reading;
  }

  /** Waits for an uncached reading in which the game is down, or has been up long enough to detect a restart. */
  async now(): Promise<Reading> {
    const probe = async (): Promise<Reading | undefined> => {
      const earlier = this.last;
      const reading = await this.cachedReading();
      if (!earlier) return undefined;
      const moved = reading.state !== earlier.reading.state || reading.uptimeMs !== earlier.reading.uptimeMs;
      if (!moved && time.now() - earlier.since < CACHE_MS) return void (this.last = earlier);
      // Pelican says `missing` when the node is slow.
      const unsure = reading.state === "missing" || (isUp(reading) && (reading.uptimeMs ?? SETTLED_MS) < SETTLED_MS);
      return unsure ? undefined : reading;
    };
    return this.run.waitFor("a fresh reading of the server's state", probe, {
      seconds: 180,
      obstacle: () => this.lastState(),
      advice: "Nothing was restarted. Look at the server in the panel.",
    });
  }

  /** Returns once a process that began after the signal is running. */
  async untilBack(signalledAt: number): Promise<void> {
    let wasDown = false;
    let stoppedSince: number | undefined;
    const probe = async (): Promise<boolean> => {
      const reading = await this.cachedReading();
      const elapsed = time.now() - signalledAt;
      const backWithoutUptime = reading.state === "running" && reading.uptimeMs === undefined && wasDown;
      if (startedSince(reading, signalledAt) || backWithoutUptime) return true;
      wasDown ||= !["running", "missing"].includes(reading.state);
      stoppedSince = isStopped(reading) ? (stoppedSince ?? time.now()) : undefined;
      if (stoppedSince !== undefined && time.now() - stoppedSince > CONCLUSIVE_MS) {
        refuse(
          "The server stopped for its restart and did not come back, so it is OFFLINE.\n" +
            "It has probably crashed at its start: read the console in the panel. Undo the change, run `pulumi up`, and start it there.",
        );
      }
      if (reading.state === "running" && !wasDown && elapsed > CONCLUSIVE_MS) {
        refuse(
          "The server is running, and nothing shows that it restarted: the signal may have been lost or dropped. It was not sent twice.\nRun `pulumi up` again to send another.",
        );
      }
      return false;
    };
    await this.run.waitFor("the server to come back", probe, {
      obstacle: () => this.lastState(),
      advice:
        "It is still stopping or starting. Read the console in the panel. `pulumi up` goes on waiting, and does not restart it again.",
    });
  }

  private lastState(): string | undefined {
    return this.last && `The panel gives its state as "${this.last.reading.state}".`;
  }
}

export function startedSince({ state, uptimeMs = Infinity }: Reading, moment: number): boolean {
  return state === "running" && uptimeMs < time.now() - moment;
}
