// A Minecraft server's whitelist, operators and bans.
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { collection, flag, text, textOrEmpty } from "../../../provider/clients/replies";
import type { GameServer } from "../server/attributes";

const members = collection(z.object({ uuid: z.string(), name: text, reason: textOrEmpty }));

const roster = z
  .object({
    success: z.literal(true),
    opped: members,
    banned: z.object({ players: members }),
    whitelist: z.object({ enabled: flag, list: members }),
  })
  .transform(({ opped, banned, whitelist }) => ({
    whitelistEnabled: whitelist.enabled,
    lists: { banned: banned.players, whitelisted: whitelist.list, operator: opped },
  }));

export type Roster = z.output<typeof roster>;

export function readRoster(api: PebblehostClient, server: GameServer): Promise<Roster> {
  return api.send("GET", `${server.path}/minecraft/players`, {}, roster);
}
