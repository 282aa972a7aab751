import { multicraftApi, type MulticraftSettings } from "../../provider/clients/multicraft";
import { pebblehostApi, type PebblehostSettings } from "../../provider/clients/pebblehost";
import { dedicatedApi, type PebblehostDedicatedSettings } from "../../provider/clients/pebblehost-dedicated";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

type Settings = Partial<PebblehostSettings & MulticraftSettings & PebblehostDedicatedSettings>;

/**
 * Another account or panel, for the `provider` option. It needs only the settings of the APIs that its resources use,
 * and never borrows a credential from the environment.
 *
 * @example
 * ```ts
 * const other = new pebblehost.Provider("other", {
 *   baseUrl: "https://panel.example.com",
 *   token: new pulumi.Config().requireSecret("otherToken"),
 * });
 * new pebblehost.Database("plugins", { server: "1a2b3c4d", name: "plugins" }, { provider: other });
 * ```
 */
export class Provider extends providerClass<Settings>("pebblehost", pebblehostApi, multicraftApi, dedicatedApi) {}
export type ProviderArgs = Inputs<Settings>;
