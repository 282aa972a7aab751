// What the current panel says of a game server.
import { z } from "zod";
import { flag, number, optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import type { Place } from "../../../provider/declaration";
import { listOf } from "../replies";

export const allocationAttributes = z.object({
  id: text,
  ip: z.string(),
  ip_alias: textOrEmpty,
  port: number,
  notes: textOrEmpty,
  is_default: flag,
});

export const serverAttributes = z.object({
  identifier: z.string(),
  uuid: z.string(),
  name: text,
  description: textOrEmpty,
  status: textOrEmpty,
  is_suspended: flag,
  // Stock Pterodactyl has neither of these two.
  subdomain: z.string().nullish(),
  timezone: z.string().nullish(),
  sftp_details: z.object({ ip: textOrEmpty, port: optionalNumber }).nullish(),
  limits: z.object({ memory: optionalNumber, disk: optionalNumber }).nullish(),
  feature_limits: z.object({ databases: optionalNumber }).nullish().catch(undefined),
  relationships: z.object({ allocations: listOf(allocationAttributes).optional().catch(undefined) }).nullish(),
});

export interface GameServer extends Place {
  /** Its route under the API. */
  path: string;
  attributes: z.output<typeof serverAttributes>;
}
