import { lunanodeApi, type LunanodeSettings } from "../../provider/clients/lunanode";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/** Another LunaNode account, for the `provider` option. It never borrows a credential from the environment. */
export class Provider extends providerClass<LunanodeSettings>("lunanode", lunanodeApi) {}
export type ProviderArgs = Inputs<LunanodeSettings>;
