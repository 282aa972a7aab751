import type { Parser } from "../http/scheme";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import type { Params } from "./client";
import { otherPebblehostApis, SUSPENDED } from "./pebblehost-advice";
import { type SignedApi, SignedFormClient } from "./signed-form";

export interface PebblehostDedicatedSettings {
  /** For dedicated servers: the account's e-mail address. */
  dedicatedUser: string;
  /** For dedicated servers: the API key from the dedicated panel. */
  dedicatedKey: string;
  /** Where the dedicated-server API is. By default, `https://dedicated.pebblehost.com/api.php`. */
  dedicatedUrl?: string;
}

const DEDICATED: SignedApi = {
  title: "PebbleHost dedicated",
  prefix: "_PebbleHostAPI",
  settings: "pebblehost:dedicated",
  defaultUrl: "https://dedicated.pebblehost.com",
  probe: "getDedicatedServers",
  repeatable: /^(updateDedicatedServer|updateRDNS)$/,
  whenGone: "No api.php answers at that address. Check pebblehost:dedicatedUrl.",
  user: "the e-mail address of the server's owner",
  advice: [[/suspended/i, SUSPENDED]],
};

/** The API of PebbleHost's dedicated servers. Without settings, it reads `PEBBLEHOST_DEDICATED_KEY` and the like. */
export class PebblehostDedicatedClient extends SignedFormClient {
  constructor(settings: Partial<PebblehostDedicatedSettings> = settingsFromEnvironment(dedicatedApi)) {
    super(DEDICATED, { user: settings.dedicatedUser, key: settings.dedicatedKey, url: settings.dedicatedUrl });
  }

  /** Sends any method, such as `cancelOSReload`, and gives its `data`. One that is unsafe to repeat is sent once. */
  send<T = unknown>(method: string, params: Params = {}, parser?: Parser<T>): Promise<T> {
    return this.post(method, params, parser);
  }
}

export const dedicatedApi: ApiKind<PebblehostDedicatedClient> = {
  title: DEDICATED.title,
  namespace: "pebblehost",
  settings: {
    dedicatedUser: { role: "credential", required: true },
    dedicatedKey: { role: "credential", required: true },
    dedicatedUrl: { role: "address" },
  },
  connect: (settings) => new PebblehostDedicatedClient(settings),
  identify: (api) => api.send(DEDICATED.probe).then(() => ({ summary: "accepted" })),
  hint: otherPebblehostApis("dedicatedKey"),
};
