import { panelicaApi, type PanelicaSettings } from "../../provider/clients/panelica";
import { providerClass } from "../../provider/program/provider-class";
import type { Inputs } from "../../provider/declaration/types";

/** Another panel, for the `provider` option. It never borrows a credential from the environment. */
export class Provider extends providerClass<PanelicaSettings>("panelica", panelicaApi) {}
export type ProviderArgs = Inputs<PanelicaSettings>;
