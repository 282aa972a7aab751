// Stock Multicraft answers with one flat record. What PebbleHost answers is not known, so any list or map of such is read.
import { z } from "zod";
import type { MulticraftClient } from "../../../provider/clients/multicraft";
import { isEmpty } from "../../../provider/clients/php-replies";
import { isRecord, optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import type { Marks, Place } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type DatabaseLogin, MYSQL_PORT } from "../../shared/database";
import { behindPrefix } from "../naming";

const record = z.object({
  id: text.optional(),
  database_id: text.optional(),
  host: z.string(),
  port: optionalNumber,
  name: text,
  username: text,
  password: textOrEmpty,
});

function recordsIn(data: unknown): unknown {
  if (isEmpty(data)) return [];
  if (!isRecord(data)) return data;
  const wrapper = Object.keys(data).find((key) => /^databases?$/i.test(key) && typeof data[key] === "object");
  if (wrapper) return recordsIn(data[wrapper]);
  const byId = Object.entries(data);
  const isMap = byId.every(([key, value]) => /^\d+$/.test(key) && isRecord(value));
  return isMap ? byId.map(([id, value]) => Object.assign({ database_id: id }, value)) : [data];
}

const databases = z
  .preprocess(recordsIn, z.array(record))
  .refine((all) => all.length < 2 || all.every(({ id, database_id }) => id ?? database_id), "databases have no ids");

export interface StoredDatabase extends Marks, Omit<DatabaseLogin, "password"> {
  /** Absent where the panel names its one database itself. */
  name?: string;
  password?: string;
}

export async function listDatabases(api: MulticraftClient, server: Place): Promise<StoredDatabase[]> {
  const records = await api.send("getDatabaseInfo", { server_id: server.id }, databases).catch((error: unknown) => {
    // Stock Multicraft reports "no database" as an error, and never as an empty list.
    if (isKind(error, "refused") && /\bno (such )?database/i.test(error.details.words ?? "")) return [];
    throw error;
  });
  return records.map(({ host: address, port, name: database, username, password, ...ids }) => {
    const id = ids.id ?? ids.database_id;
    const { name, spellings, prefixKnown } = behindPrefix(database);
    const [, host = address, portInHost] = /^([^:]+):(\d+)$/.exec(address) ?? [];
    return {
      id: id ?? server.id,
      stamp: database,
      name: id !== undefined || prefixKnown ? name : undefined,
      aka: { name: spellings },
      host,
      port: port ?? Number(portInHost ?? MYSQL_PORT),
      database,
      username,
      password: password || undefined,
    };
  });
}
