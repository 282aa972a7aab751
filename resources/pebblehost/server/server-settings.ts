import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { defineSetting, freeText, ignoringLineEnds, inPlace, line, parsedBy } from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { suggest } from "../../../provider/text/suggest";
import { readRoster } from "../players/roster";
import { isServerId, onGameServer, readServer, serverArgument } from "./server";

const UTC = "Etc/GMT";
const TIME_ZONES = [
  ...[UTC, "Europe/London", "Europe/Berlin", "Europe/Athens", "Europe/Moscow", "Atlantic/Azores"],
  ...["America/Halifax", "America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"],
  ...["America/Anchorage", "America/Argentina/Buenos_Aires", "Atlantic/South_Georgia", "Australia/Sydney"],
  ...["Asia/Dubai", "Asia/Karachi", "Asia/Almaty", "Asia/Bangkok", "Asia/Shanghai", "Asia/Tokyo"],
  ...["Pacific/Guadalcanal", "Pacific/Fiji", "Pacific/Kwajalein", "Pacific/Pago_Pago", "Pacific/Honolulu"],
];

/** The panel offers UTC only as Etc/GMT. */
function offeredZone(typed: string): string | undefined {
  const wanted = typed.trim().toLowerCase().replaceAll(" ", "_");
  return /^(etc\/)?(utc|gmt)$/.test(wanted) ? UTC : TIME_ZONES.find((zone) => zone.toLowerCase() === wanted);
}

function timeZone(typed: string): string {
  const zone = offeredZone(typed);
  if (!zone) throw new Error(`must be one that PebbleHost offers. ${suggest(typed, TIME_ZONES)}`);
  return zone;
}

function label(host: string): string {
  return host
    .trim()
    .toLowerCase()
    .replace(/\.my\.pebble\.host\.?$/, "");
}

const subdomain = z
  .string()
  .overwrite(label)
  .regex(
    /^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?)?$/,
    "must be the part before .my.pebble.host: letters, digits and hyphens",
  );

const serverSettings = defineSetting({
  type: "pebblehost:ServerSettings",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The server's name in the panel. */
    name: inPlace(line(191).optional()),
    /** Its description in the panel. */
    description: inPlace(freeText().optional(), ignoringLineEnds),
    /** `survival` makes it answer at `survival.my.pebble.host`, and `""` removes that. PebbleHost only. */
    subdomain: inPlace(subdomain.optional()),
    /** `UTC`, or one of the 26 that the panel offers, such as `Europe/London`. PebbleHost only. */
    timeZone: inPlace(parsedBy(timeZone).optional(), { vendorDefault: UTC }),
    /** Admit only whitelisted players. For Minecraft servers at PebbleHost only. */
    whitelistEnabled: inPlace(z.boolean().optional()),
  },
  parent: onGameServer,
  identity: [],

  review({ server }, { given, problem }) {
    if (given("name") && server !== undefined && !isServerId(server)) {
      problem("server", "must be the id, such as 1a2b3c4d, since this resource changes the name");
    }
  },

  list: async () => [{ id: "settings" }],

  async detail(api, _listed, { parent, wanted }) {
    const { name, description, subdomain, timezone } = (await readServer(api, parent.id)).attributes;
    // Only a Minecraft server has a roster to ask for.
    const roster = wanted.whitelistEnabled === undefined ? undefined : await readRoster(api, parent);
    return {
      name,
      description,
      subdomain: subdomain === undefined ? undefined : label(subdomain ?? ""),
      timeZone: timezone === undefined ? undefined : (offeredZone(timezone || UTC) ?? timezone),
      whitelistEnabled: roster?.whitelistEnabled,
    };
  },

  precheck(_api, live, wanted) {
    const lacking = (["subdomain", "timeZone"] as const).filter((name) => name in wanted && live?.[name] === undefined);
    if (lacking.length > 0) {
      refuse(
        `This panel has no ${lacking.join(" or ")}, which stock Pterodactyl lacks.\nRemove that from the arguments.`,
      );
    }
  },

  async converge(api, live, wanted, { changed, parent, reread, exclusively }) {
    const set = (route: string, body: object): Promise<unknown> =>
      api.send("POST", `${parent.path}/${route}`, { body, repeatable: true });
    const { description, subdomain, timeZone, whitelistEnabled } = wanted;
    // One call sets both name and description, and another resource may manage one of them.
    if (changed("name", "description")) {
      await exclusively(`name of ${parent.id}`, async () => {
        const now = wanted.name === undefined || description === undefined ? await reread() : live;
        await set("settings/rename", { name: wanted.name ?? now.name, description: description ?? now.description });
      });
    }
    // Pelican accepts the rename but ignores its description, which needs a separate route.
    if (changed("description") && (await reread()) && changed("description")) {
      await set("settings/description", { description }).catch((error: unknown) => {
        if (!isKind(error, "refused", "garbled") || ![403, 404].includes(error.details.status ?? 0)) throw error;
        refuse(
          "The panel takes no description: its host has turned that off, or the token's account may not set it.\nRemove that argument.",
        );
      });
    }
    if (changed("subdomain")) await set("settings/subdomain", { domain: subdomain || null });
    if (changed("timeZone")) await set("settings/timezone", { timezone: timeZone });
    if (changed("whitelistEnabled")) await set("minecraft/players/whitelist/status", { enabled: whitelistEnabled });
  },
});

/**
 * The settings of a game server. Those that are omitted are left alone. Destroy puts back the earlier values.
 *
 * @example
 * ```ts
 * new pebblehost.ServerSettings("main", { server: "1a2b3c4d", name: "Survival", description: "No griefing" });
 * ```
 *
 * @importId `1a2b3c4d/settings`: the server, then the word `settings`.
 */
export class ServerSettings extends resourceClass(serverSettings) {}
export type ServerSettingsArgs = ArgsOf<typeof serverSettings>;
