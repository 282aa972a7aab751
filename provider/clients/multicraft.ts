import type { Parser } from "../http/scheme";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { unescapeHtml } from "../text/html";
import type { Params } from "./client";
import { otherPebblehostApis, SUSPENDED } from "./pebblehost-advice";
import { isRecord } from "./replies";
import { type SignedApi, SignedFormClient } from "./signed-form";

export interface MulticraftSettings {
  /** For a Multicraft panel: the user name of the servers' owner. PebbleHost takes the e-mail address. */
  multicraftUser: string;
  /** For a Multicraft panel: the API key from the owner's profile. */
  multicraftKey: string;
  /** Where the Multicraft panel is. By default, `https://panel.pebblehost.com/api.php`. */
  multicraftUrl?: string;
}

/** A list is sent as JSON text, as `field` and `value` must be. */
export type MulticraftParams = Record<string, Params[string] | readonly (string | number)[]>;

const MULTICRAFT: SignedApi = {
  title: "Multicraft",
  prefix: "_MulticraftAPI",
  settings: "pebblehost:multicraft",
  defaultUrl: "https://panel.pebblehost.com",
  probe: "getCurrentUser",
  repeatable: /^(setUserFtpAccess|updateCommand|updatePlayer)$/,
  whenGone:
    "Multicraft's api.php has gone from that address. If PebbleHost has moved you to its current panel, set " +
    "pebblehost:token and use pebblehost.Schedule and pebblehost.Database. Otherwise check pebblehost:multicraftUrl.",
  user: "the owner's user name; at PebbleHost, the e-mail address",
  switchedOff: /(schedule|database) access denied/i,
  advice: [
    [/Incorrect string value/i, "The panel's database cannot store emoji. Take them out of the text."],
    [/suspended/i, SUSPENDED],
    [/already in use/i, "Names are unique on a server. Choose another, or adopt that one with the import option."],
    [/database already exists/i, "Stock Multicraft allows one database for each server."],
    [/(schedule|database) access denied/i, "The host has turned this feature off for the server."],
    [/access denied/i, "Only the server's main owner may use the API, and some methods are for the host alone."],
    [/no such API function/i, "This panel lacks that method."],
    [/daemon/i, "The machine that runs the server is down. Try again later."],
    [/^(the requested )?user/i, "The person must register on the panel first. Their id is in their profile."],
    [
      /^(the requested )?server/i,
      "If the panel still lists the server, it is suspended, often over an unpaid invoice. If not, it was deleted or belongs to another account.",
    ],
  ],
};

function unescaped(value: unknown): unknown {
  if (typeof value === "string") return unescapeHtml(value);
  if (Array.isArray(value)) return value.map(unescaped);
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unescaped(item)]))
    : value;
}

/** The panel unescapes what it is sent, so text that looks like an entity needs protecting. */
function protect(value: NonNullable<MulticraftParams[string]>): string {
  return (typeof value === "object" ? JSON.stringify(value) : String(value)).replace(/&(?=#?\w+;)/g, "&amp;");
}

/** Multicraft's signed API, at PebbleHost or any host. Without settings, it reads `PEBBLEHOST_MULTICRAFT_KEY` and the like. */
export class MulticraftClient extends SignedFormClient {
  constructor(settings: Partial<MulticraftSettings> = settingsFromEnvironment(multicraftApi)) {
    super(MULTICRAFT, { user: settings.multicraftUser, key: settings.multicraftKey, url: settings.multicraftUrl });
  }

  /** Sends any method, such as `restartServer`, and gives its `data`. Text goes and comes without HTML escapes. */
  send<T = unknown>(method: string, params: MulticraftParams = {}, parser?: Parser<T>): Promise<T> {
    const fields = Object.entries(params).map(([name, value]) => [name, value === undefined ? value : protect(value)]);
    return this.post(method, Object.fromEntries(fields) as Params, {
      safeParse: (data) => parser?.safeParse(unescaped(data)) ?? { success: true, data: unescaped(data) as T },
    });
  }
}

export const multicraftApi: ApiKind<MulticraftClient> = {
  title: MULTICRAFT.title,
  namespace: "pebblehost",
  settings: {
    multicraftUser: { role: "credential", required: true },
    multicraftKey: { role: "credential", required: true },
    multicraftUrl: { role: "address" },
  },
  connect: (settings) => new MulticraftClient(settings),
  identify: (api) => api.send(MULTICRAFT.probe).then(() => ({ summary: "accepted" })),
  hint: otherPebblehostApis("multicraftKey"),
};
