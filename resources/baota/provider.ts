import { baotaApi, type BaotaSettings } from "../../provider/clients/baota";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/**
 * Another panel, for the `provider` option. It never borrows a credential from the environment.
 *
 * @example
 * ```ts
 * const staging = new baota.Provider("staging", {
 *   baseUrl: "https://203.0.113.6:8888",
 *   apiKey: new pulumi.Config().requireSecret("stagingKey"),
 * });
 * new baota.Site("staging", { domain: "staging.example.com" }, { provider: staging });
 * ```
 */
export class Provider extends providerClass<BaotaSettings>("baota", baotaApi) {}
export type ProviderArgs = Inputs<BaotaSettings>;
