import { panelicaApi, type PanelicaSettings } from "../../provider/clients/panelica";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/**
 * Another panel, for the `provider` option. It never borrows a credential from the environment.
 *
 * @example
 * ```ts
 * const config = new pulumi.Config();
 * const second = new panelica.Provider("second", {
 *   baseUrl: "https://panel.example.net:8443",
 *   apiKey: config.requireSecret("secondApiKey"),
 *   apiSecret: config.requireSecret("secondApiSecret"),
 * });
 * new panelica.Subdomain("blog", { domain: "example.net", name: "blog" }, { provider: second });
 * ```
 */
export class Provider extends providerClass<PanelicaSettings>("panelica", panelicaApi) {}
export type ProviderArgs = Inputs<PanelicaSettings>;
