import { hostdimeApi, type HostdimeSettings } from "../../provider/clients/hostdime";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/** Another HostDime account, for the `provider` option. It never borrows a credential from the environment. */
export class Provider extends providerClass<HostdimeSettings>("hostdime", hostdimeApi) {}
export type ProviderArgs = Inputs<HostdimeSettings>;
