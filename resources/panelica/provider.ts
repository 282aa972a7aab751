import { panelicaApi, type PanelicaSettings } from "../../provider/clients/panelica";
import type { Inputs } from "../../provider/declaration/types";
import { providerClass } from "../../provider/program/provider-class";

/** Another panel, for the `provider` option. It never borrows a credential from the environment. */
export class Provider extends providerClass<PanelicaSettings>("panelica", panelicaApi) {}
export type ProviderArgs = Inputs<PanelicaSettings>;
