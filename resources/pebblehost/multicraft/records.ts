// Schedules, commands and players are all listed, read and updated in one way.
import { z } from "zod";
import type { MulticraftClient, MulticraftParams } from "../../../provider/clients/multicraft";
import { isEmpty, under } from "../../../provider/clients/php-replies";
import { isRecord, text } from "../../../provider/clients/replies";
import { keysOf, oneOf } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";

type Kind = "Schedule" | "Command" | "Player";

export interface Named {
  id: string;
  name: string;
}

/** An object of id to name under `key`. With nothing in it, PHP may write it, or the whole reply, in any empty form. */
export function listing(key: string): z.ZodType<Named[]> {
  const unwrap = (data: unknown): unknown => {
    if (isRecord(data) && key in data) return isEmpty(data[key]) ? {} : data[key];
    return isEmpty(data) ? {} : false;
  };
  return z
    .preprocess(unwrap, z.record(z.string().regex(/^\d+$/), text))
    .transform((names) => Object.entries(names).map(([id, name]) => ({ id, name })));
}

export function listRecords(api: MulticraftClient, kind: Kind, serverId: string): Promise<Named[]> {
  return api.send(`list${kind}s`, { server_id: serverId }, listing(`${kind}s`));
}

/** The records whose field is exactly this. Without the `=`, text would match as a substring. */
export function findRecords(
  api: MulticraftClient,
  kind: Kind,
  serverId: string,
  field: string,
  value: string,
): Promise<Named[]> {
  const params = { server_id: serverId, field: [field], value: [`=${value}`] };
  return api.send(`find${kind}s`, params, listing(`${kind}s`));
}

export function readRecord<Fields extends z.ZodType>(
  api: MulticraftClient,
  kind: Kind,
  id: string,
  fields: Fields,
): Promise<z.output<Fields>> {
  return api.send(`get${kind}`, { id }, under(kind, fields));
}

export function createRecord(api: MulticraftClient, kind: Kind, params: MulticraftParams): Promise<string> {
  return api.send(`create${kind}`, params, under("id", text));
}

/** Writes the fields that are not `undefined`, all or none. */
export async function updateRecord(
  api: MulticraftClient,
  kind: Kind,
  id: string,
  fields: Record<string, string | number | undefined>,
): Promise<void> {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  if (given.length === 0) return;
  const [field, value] = [given.map(([name]) => name), given.map(([, content]) => String(content))];
  await api.send(`update${kind}`, { id, field, value });
}

/** For `catch`: nothing if the panel says that there is no such record. */
export function unlessMissing(error: unknown): undefined {
  if (isKind(error, "refused") && /not found|does not exist/i.test(error.details.words ?? "")) return undefined;
  throw error;
}

export const LEVELS = { none: 0, guest: 10, user: 20, mod: 30, smod: 35, admin: 40, coowner: 45, owner: 50 };

export const role = oneOf(...keysOf(LEVELS));

export function roleAt(level: number): string {
  return Object.entries(LEVELS).find(([, value]) => value === level)?.[0] ?? `level ${level}`;
}
