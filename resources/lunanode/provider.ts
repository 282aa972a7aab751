import { lunanodeApi, type LunanodeSettings } from "../../provider/clients/lunanode";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/**
 * Another LunaNode account, for the `provider` option. It never borrows a credential from the environment.
 *
 * @example
 * ```ts
 * const config = new pulumi.Config();
 * const second = new lunanode.Provider("second", {
 *   apiId: config.requireSecret("secondApiId"),
 *   apiKey: config.requireSecret("secondApiKey"),
 * });
 * new lunanode.DnsZone("other", { name: "example.net" }, { provider: second });
 * ```
 */
export class Provider extends providerClass<LunanodeSettings>("lunanode", lunanodeApi) {}
export type ProviderArgs = Inputs<LunanodeSettings>;
