export { type ErrorDetails, type ErrorKind, HostkitError } from "../errors";
export { BaotaClient, type BaotaSettings } from "./baota";
export { HostdimeClient, type HostdimeOptions, type HostdimeSettings } from "./hostdime";
export { LunanodeClient, type LunanodeSettings } from "./lunanode";
export { MulticraftClient, type MulticraftParams, type MulticraftSettings } from "./multicraft";
export { PanelicaClient, type PanelicaRequest, type PanelicaSettings } from "./panelica";
export { PebblehostClient, type PebblehostRequest, type PebblehostSettings } from "./pebblehost";
export { PebblehostDedicatedClient, type PebblehostDedicatedSettings } from "./pebblehost-dedicated";
