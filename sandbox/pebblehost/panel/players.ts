import { createHash } from "node:crypto";
import { where } from "../../core/records";
import { json } from "../../core/simulator";
import { type Routes, vendorOnly } from "./call";
import type { Player } from "./state";
import { isTrue, validate } from "./validation";

/** The same for every spelling of a name, as a Minecraft account's is. */
function uuidOf(name: string): string {
  const hex = createHash("md5").update(name.toLowerCase()).digest("hex");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function rows(players: Map<string, Player>, extra = {}): object[] {
  return where(players).map((player) => ({
    ...player,
    ...extra,
    avatar: `https://avatars.pebblehost.invalid/${player.uuid}`,
    render: `https://avatars.pebblehost.invalid/${player.uuid}/body`,
  }));
}

/** Players are added by name, but removed by UUID. */
function listRoutes(path: string, list: "whitelist" | "operators" | "bans"): Routes {
  return {
    [`PUT ~/minecraft/players/${path}`]: ({ server, body }) => {
      const isBan = list === "bans";
      validate(body, {
        name: "required|string|min:3|max:16",
        ...(isBan && { reason: "required|string|min:3|max:255" }),
      });
      const uuid = uuidOf(String(body.name));
      const name = server[list].get(uuid)?.name ?? String(body.name);
      server[list].set(uuid, { uuid, name, ...(isBan && { reason: String(body.reason) }) });
    },
    [`DELETE ~/minecraft/players/${path}`]: ({ server, body }) => {
      validate(body, { uuid: "required|string|min:36|max:36" });
      server[list].delete(String(body.uuid));
    },
  };
}

export const playerRoutes = vendorOnly({
  "GET ~/minecraft/players": ({ server }) =>
    json({
      success: true,
      online: server.running,
      online_mode: true,
      opped: rows(server.operators, { level: 4, bypassesPlayerLimit: false }),
      banned: { players: rows(server.bans), ips: [] },
      whitelist: { enabled: server.whitelistEnabled, list: rows(server.whitelist) },
      ...(server.running && { players: { online: 0, max: 20, list: [] } }),
    }),
  "POST ~/minecraft/players/whitelist/status": ({ server, body }) => {
    validate(body, { enabled: "required|boolean" });
    server.whitelistEnabled = isTrue(body.enabled);
  },
  ...listRoutes("whitelist", "whitelist"),
  ...listRoutes("op", "operators"),
  ...listRoutes("ban", "bans"),
});
