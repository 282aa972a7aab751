import { hostdimeApi, type HostdimeSettings } from "../../provider/clients/hostdime";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/**
 * Another HostDime account, for the `provider` option. It never borrows a credential from the environment.
 *
 * @example
 * ```ts
 * const config = new pulumi.Config();
 * const second = new hostdime.Provider("second", {
 *   publicKey: config.requireSecret("secondPublicKey"),
 *   privateKey: config.requireSecret("secondPrivateKey"),
 * });
 * export const ip = hostdime.getServerOutput({ server: "S37" }, { provider: second }).ip;
 * ```
 */
export class Provider extends providerClass<HostdimeSettings>("hostdime", hostdimeApi) {}
export type ProviderArgs = Inputs<HostdimeSettings>;
