export { type ErrorDetails, type ErrorKind, HostkitError } from "../errors";
export { BaotaClient, type BaotaSettings } from "./baota";
export { LunanodeClient, type LunanodeSettings } from "./lunanode";
export { MulticraftClient, type MulticraftParams, type MulticraftSettings } from "./multicraft";
export { PebblehostClient, type PebblehostRequest, type PebblehostSettings } from "./pebblehost";
export { PebblehostDedicatedClient, type PebblehostDedicatedSettings } from "./pebblehost-dedicated";
