// One method writes a server's nickname, notes and monitoring together.
import { z } from "zod";
import type { PebblehostDedicatedClient } from "../../../provider/clients/pebblehost-dedicated";
import { under } from "../../../provider/clients/php-replies";
import { flag } from "../../../provider/clients/replies";
import type { Place } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type InstallMark, withMark } from "./install-mark";
import { readServer, refuseIfSuspended } from "./server";

export interface Writer {
  parent: Place;
  exclusively<T>(key: string, task: () => Promise<T>): Promise<T>;
}

/** What is `undefined` stays as it is. */
export interface Details {
  nickname?: string;
  notes?: string;
  monitoring?: boolean;
  /** `null` removes it. */
  mark?: InstallMark | null;
}

/** Sends the write, and gives the monitoring that results. */
type Write = (monitoring?: boolean) => Promise<boolean>;

/**
 * Monitoring cannot be read, and a write that omits it may keep it, turn it off or be refused. If omitting keeps the
 * value, monitoring stays as it was. Otherwise the old value is unknown, and monitoring ends up on.
 */
async function keepingMonitoring(write: Write): Promise<void> {
  const result = await write().catch((error: unknown) => {
    if (!isKind(error, "refused")) throw error;
    return write(true);
  });
  if (result) return;
  await write(true);
  const omissionKeeps = await write();
  await write(!omissionKeeps);
}

export function writeDetails(api: PebblehostDedicatedClient, run: Writer, details: Details): Promise<void> {
  return run.exclusively(`details ${run.parent.id}`, async () => {
    const server = await readServer(api, run.parent.id);
    refuseIfSuspended(server);
    const { nickname = server.nickname, notes = server.notes, mark = server.mark, monitoring } = details;
    const params = { server_id: server.id, nickname, client_notes: withMark(notes, mark ?? undefined) };
    const write: Write = async (on) => {
      const level = on === undefined ? undefined : Number(on);
      const reply = under("server", z.object({ monitoring_level: flag }));
      return (await api.send("updateDedicatedServer", { ...params, monitoring_level: level }, reply)).monitoring_level;
    };
    await (monitoring === undefined ? keepingMonitoring(write) : write(monitoring));
  });
}
