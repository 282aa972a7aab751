import { baotaApi, type BaotaSettings } from "../../provider/clients/baota";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/** Another panel, for the `provider` option. It never borrows a credential from the environment. */
export class Provider extends providerClass<BaotaSettings>("baota", baotaApi) {}
export type ProviderArgs = Inputs<BaotaSettings>;
